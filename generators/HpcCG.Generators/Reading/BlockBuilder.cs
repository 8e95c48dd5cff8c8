using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Collects the statements of the block being read.</summary>
internal sealed class BlockBuilder(
    ReadingContext context,
    Lazy<ExpressionReader> expressions,
    Lazy<WrittenData> written
)
{
    private List<Statement> block = [];

    private WrittenData Written => written.Value;
    private ExpressionReader Expressions => expressions.Value;
    private Graph Graph => context.Graph;

    public Node NoneOf(IEnumerable<Variable> flags) => Graph.All(flags.Select(flag => Graph.Not(Graph.Read(flag))));

    public void Emit(Statement statement) => block.Add(statement);

    public void EmitAll(IEnumerable<Statement> statements) => block.AddRange(statements);

    /// <summary>Puts all that the enclosing <see cref="Capture"/> has still to emit under a condition.</summary>
    public void ContinueOnlyIf(Node condition)
    {
        List<Statement> rest = [];
        block.Add(new If(condition, rest, []));
        block = rest;
    }

    /// <summary>The statements that an action emits, kept out of the current block.</summary>
    public List<Statement> Capture(Action read)
    {
        List<Statement> outer = block;
        List<Statement> inner = block = [];
        try
        {
            read();
            return inner;
        }
        finally
        {
            block = outer;
        }
    }

    public void Branch(Node condition, Action then, Action? otherwise = null) =>
        Emit(new If(condition, Capture(then), otherwise is null ? [] : Capture(otherwise)));

    public Variable NewVariable(string name, Node initial)
    {
        Variable variable = Graph.NewVariable(name, initial.Kind, initial.TypeName);
        block.Add(new Assign(variable, initial));
        Written.NoteAssignment(variable, initial, at: null);
        return variable;
    }

    public void Increment(Variable counter) => Emit(new Assign(counter, Graph.Offset(Graph.Read(counter), 1)));

    /// <summary>The value as it is now, safe from later assignments.</summary>
    public Node Snapshot(Node node) => node.IsConstant ? node : Graph.Read(NewVariable("", node));

    public Value Snapshot(Value value) => value.Map(Graph, Snapshot);

    /// <summary>Evaluates from left to right: an operand is copied first if a later one changes what it reads.</summary>
    public Value[] InOrder(IEnumerable<Func<Value>> operands)
    {
        List<(Value Value, int End)> read = [.. operands.Select(operand => (operand(), block.Count))];
        var values = new Value[read.Count];
        for (int k = read.Count - 1; k >= 0; k--)
        {
            (values[k], int end) = read[k];
            if (end < block.Count && IsChangedBy(values[k], block.GetRange(end, block.Count - end)))
            {
                block.InsertRange(end, Capture(() => values[k] = Snapshot(values[k])));
            }
        }

        return values;
    }

    public Value[] InOrder(params IOperation[] operands) =>
        InOrder(operands.Select<IOperation, Func<Value>>(operand => () => Expressions.Read(operand)));

    public Nothing Throw()
    {
        Emit(new Representation.Throw());
        return new Nothing();
    }

    public Node AndAlso(Node left, Func<Node> readRight)
    {
        Variable result = NewVariable("", left);
        Branch(Graph.Read(result), () => Emit(new Assign(result, readRight())));
        return Graph.Read(result);
    }

    public Node OrElse(Node left, Func<Node> readRight) =>
        Graph.Not(AndAlso(Graph.Not(left), () => Graph.Not(readRight())));

    public void ForEachIndex(Node length, Action<Node> body, IOperation at, params Variable[] stops)
    {
        Variable counter = NewVariable("k", Graph.Int(0));
        Node k = Graph.Read(counter);
        List<Statement> statements = [.. Capture(() => body(k)), new Assign(counter, Graph.Offset(k, 1))];
        Node goesOn = Graph.And(Graph.Compare(Op.Less, k, length), NoneOf(stops));
        Emit(new While([], goesOn, statements, context.SiteOf(at.Syntax)));
    }

    private static bool IsChangedBy(Value value, List<Statement> statements) =>
        value.Parts.Any(part => part.IsMutable)
        && (
            Statement.Flatten(statements).Any(s => s is Store || s.Expressions.Any(e => e.HasCall))
            || value.Parts.SelectMany(Walk.Variables).Intersect(Statement.Assigned(statements)).Any()
        );
}
