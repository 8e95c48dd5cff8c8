using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads a method, and every helper that it calls, into statements over scalars.</summary>
internal sealed partial class MethodReader(Compilation compilation, INamedTypeSymbol owner, CancellationToken cancellation)
{
    private const string OwnerName = "owner";

    private readonly Graph graph = new();

    // Recursion is refused, so a symbol has one place at a time.
    private readonly Dictionary<ISymbol, Place> places = new(SymbolEqualityComparer.Default);

    // Whether a value depends on the variables is known only when the whole method has been read.
    private readonly List<(Node Value, Finding Otherwise)> mustBePassive = [];
    private readonly SortedDictionary<string, string> accessors = new(StringComparer.Ordinal);
    private readonly Mutations mutations = new();
    private List<Statement> block = [];
    private Frame frame = null!;
    private int operationCount;

    public Graph Graph => graph;

    /// <summary>Members that the generated part of the owner must add.</summary>
    public IEnumerable<string> Accessors => accessors.Values;

    public Procedure ReadObjective(IMethodSymbol method)
    {
        Node x = graph.Array(Arrays.Point);
        return ReadEntry(method, new View(x, graph.Int(0), graph.Length(x), compilation.GetSpecialType(SpecialType.System_Double)));
    }

    public Procedure ReadFormula(IMethodSymbol method) => ReadEntry(method, new Aggregate([]));

    private static RefusalException Refuse(DiagnosticDescriptor descriptor, IOperation at, string? detail = null) =>
        new(new Finding(descriptor, Site.Of(at.Syntax), detail ?? Quote(at)));

    private static RefusalException Unsupported(IOperation at, string advice) => Refuse(Descriptors.Unsupported, at, $"'{Quote(at)}': {advice}");

    private static string Quote(IOperation operation)
    {
        const int longest = 60;
        string text = operation.Syntax.ToString().Split('\n')[0].Trim();
        return text.Length > longest ? text.Substring(0, longest) + "..." : text;
    }

    private Procedure ReadEntry(IMethodSymbol method, Value argument)
    {
        IOperation body = BodyOf(method)!;
        Place self = new Fixed(new Scalar(graph.Code(Kind.Other, owner.FullName(), OwnerName)));
        frame = new Frame(null, method, self);
        Value result = Inline(new Closure(method, body, self), [new Fixed(argument)], body);
        Node[] results = result is Nothing ? [graph.Real(double.NaN)] : [.. result.Parts];
        return Activity.Resolve(graph, new Procedure(block, results) { Mutation = mutations.Find(block) }, mustBePassive);
    }

    private void Count(IOperation operation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (++operationCount > Limits.Operations)
        {
            throw new RefusalException(Limits.TooLarge(site: null));
        }

        if (operation.Kind == OperationKind.Invalid || operation.Type?.TypeKind == TypeKind.Error)
        {
            throw Unsupported(operation, "it does not compile, or uses code that another generator writes");
        }
    }

    /// <summary>The statements that an action emits, kept out of the current block.</summary>
    private List<Statement> Capture(Action read)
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

    private void Branch(Node condition, Action then, Action? otherwise = null) =>
        block.Add(new If(condition, Capture(then), otherwise is null ? [] : Capture(otherwise)));

    private Variable NewVariable(string name, Node initial)
    {
        Variable variable = graph.NewVariable(name, initial.Kind, initial.TypeName);
        block.Add(new Assign(variable, initial));
        return variable;
    }

    /// <summary>The value as it is now, safe from later assignments.</summary>
    private Node Snapshot(Node node) => node.IsConstant ? node : graph.Read(NewVariable("", node));

    private Value Snapshot(Value value) => value.Map(graph, Snapshot);

    /// <summary>Evaluates from left to right: an operand is copied first if a later one changes what it reads.</summary>
    private Value[] InOrder(IEnumerable<Func<Value>> operands)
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

    private Value[] InOrder(params IOperation[] operands) => InOrder(operands.Select<IOperation, Func<Value>>(operand => () => Read(operand)));

    private static bool IsChangedBy(Value value, List<Statement> statements) =>
        value.Parts.Any(part => part.IsMutable) &&
        (Statement.Flatten(statements).Any(s => s is Store || s.Expressions.Any(e => e.HasCall)) || value.Parts.SelectMany(Walk.Variables).Intersect(Statement.Assigned(statements)).Any());

    private ITypeSymbol Resolve(ITypeSymbol? type) => frame.Substitute(type ?? compilation.ObjectType, compilation);

    private Kind KindOf(IOperation operation) => Types.KindOf(Resolve(operation.Type));

    private Node Code(ITypeSymbol? type, string format, params Node[] args) => graph.Code(Types.KindOf(Resolve(type)), Resolve(type).FullName(), format, args);

    private void RequirePassive(Node value, RefusalException otherwise) => mustBePassive.Add((value, otherwise.Finding));
}
