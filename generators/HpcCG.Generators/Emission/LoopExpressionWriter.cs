using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Spells the expressions of the loop form. An access makes no test of its index but the one that it holds.</summary>
internal sealed class LoopExpressionWriter : ScalarWriter
{
    private const string Unsafe = "HpcCGUnsafe";

    private readonly Dictionary<Node, string> names = [];
    private readonly Dictionary<Node, string> starts = [];
    private readonly Vectors vectors;
    private readonly Width width;

    public LoopExpressionWriter(Graph graph, CodeWriter code, Setting setting, Names? names = null)
        : base(graph, code, setting.Dialect, names)
    {
        width = setting.Width;
        vectors = new Vectors(this);
    }

    public static string StartOfSpan(string span) => $"HpcCGMemory.GetReference({span})";

    public string TypeOf(Node variable)
    {
        string number = variable.IsVector ? width.Type : "double";
        return variable.TypeName == SinesAndCosines.Pair ? $"({number} Sin, {number} Cos)"
            : variable.IsVector ? number
            : TypeOf(variable.Kind, variable.TypeName).Replace(Node.StackOnlyMarker, "");
    }

    public string NameOf(Node name) =>
        names.TryGetValue(name, out string? known)
            ? known
            : names[name] =
                name == Graph.Gradient
                    ? Gradient
                    : Names.Fresh(
                        Graph.LabelOf(name) is { Length: > 0 } label
                            ? label
                            : name.Kind switch
                            {
                                Kind.Real => "t",
                                Kind.Int => "k",
                                Kind.Bool => "holds",
                                _ => "data",
                            }
                    );

    /// <summary>Declares a reference to the first element of a span, which its accesses then use.</summary>
    public void DeclareStart(Node span) =>
        Code.Line(
            $"ref var {starts[span] = Names.Fresh(NameOf(span).TrimStart('@') + "Start")} = ref {StartOfSpan(NameOf(span))};"
        );

    /// <summary>Writes one instruction, whose shared parts get locals that end with it.</summary>
    public void Statement(IEnumerable<Node> inputs, Action write) => Scope(inputs, () => vectors.Scope(inputs, write));

    /// <summary>What an assignment leaves in its place.</summary>
    public string Result(Assignment assignment)
    {
        ExpressionWriter writer = assignment.Place.IsVector ? vectors : this;
        return assignment is Accumulate
            ? writer.Plus(writer.Text(assignment.Place), assignment.Value)
            : writer.Whole(assignment.Value);
    }

    /// <summary>What can be assigned to, which a local that holds its value is not.</summary>
    public string Place(Node place) => Render(place).Text;

    public string Call(Node operation, params string[] more) =>
        operation.Args is [{ TypeName: JacobianProgram.Type or Lagrangian.Type } recorder, ..]
            ? $"{Text(recorder)}.{operation.Text}({string.Join(", ", operation.Args.Skip(1).Select(Argument))})"
            : $"{width.Operations}.{operation.Text}({string.Join(", ", operation.Args.Select(Argument).Concat(more))})";

    /// <summary>The arguments that say where an element or a vector lies.</summary>
    public string Address(Node access) =>
        $"ref {Start(access[0])}, "
        + (
            access.Text == "LoadSigned" ? $"(nuint)(nint){Get(access[1]).Within(Precedence.Atom)}"
            : access[1].IsConstant ? FormattableString.Invariant($"{(uint)access[1].Integer}u")
            : $"(uint){Get(access[1]).Within(Precedence.Atom)}"
        );

    private string Start(Node array) =>
        array.Op switch
        {
            Op.Buffer => NameOf(array),
            Op.Array => array.Text + "Start",
            _ => starts.TryGetValue(array, out string? start) ? start : StartOfSpan(Text(array)),
        };

    protected override Expression Render(Node node) =>
        node.Op switch
        {
            Op.Variable or Op.Buffer => new(NameOf(node)),
            Op.Length when node[0].Op == Op.Array => new("pass.Length"),
            Op.Load => Load(node),
            Op.Span when node.Args.Length > 1 => Choice(node.Guard, base.Render(node).Text, "default"),
            Op.Within => new(
                $"(uint){Get(node[0]).Within(Precedence.Atom)} < (uint){Get(node[1]).Within(Precedence.Atom)}",
                Precedence.Loose
            ),
            Op.Likely or Op.AwayFromEnds => Get(node[0]),
            Op.Threshold => new($"Hpc::Lanes.Threshold({Exact(node[0])}, {node.Integer})"),
            Op.And => Logical(node, "&&"),
            Op.InRange when node[0].IsConstant => Logical(node, "<"),
            Op.InRange => new(
                $"{Get(node[0]).Within(Precedence.Sum)} >= 0 && {Get(node[0]).Within(Precedence.Sum)} < {Get(node[1]).Within(Precedence.Sum)}",
                Precedence.Loose
            ),
            Op.NonNegative => new($"{Exact(node[0])} >= 0", Precedence.Loose),
            Op.IsExact => new($"{Exact(node[0])} == {Get(node[0]).Within(Precedence.Sum)}", Precedence.Loose),
            Op.Lanes => Lanes(node),
            _ => base.Render(node),
        };

    private Expression Load(Node load)
    {
        string element = load[1].IsZero ? Start(load[0]) : $"{Unsafe}.Add({Address(load)})";
        bool isFault = !load[2].IsTrue && !load.Guard.IsFalse && load.Guard != load[2];
        string miss = $"{(Dialect == Dialect.Checked ? "Hpc::Data" : "pass")}.Miss<{TypeOf(load.Kind, load.TypeName)}>";
        return Choice(load[2], element, isFault ? $"{miss}({Text(load.Guard)})" : "default");
    }

    // The rare arm comes first, since that is the one that the JIT moves out of line.
    private Expression Choice(Node condition, string usual, string otherwise) =>
        condition.IsTrue
            ? new(usual)
            : new($"{Get(Graph.Not(condition)).Within(Precedence.Sum)} ? {otherwise} : {usual}", Precedence.Loose);

    private string Exact(Node integer) =>
        integer.Op switch
        {
            Op.Linear => string.Join(
                    " + ",
                    integer
                        .Args.Select((atom, k) => Scaled(integer.Coefficients[k], Exact(atom)))
                        .Concat(integer.Integer == 0 ? [] : [Number(integer.Integer)])
                )
                .Replace("+ -", "- ")
                is var sum
                ? $"({sum})"
                : "",
            Op.Product => $"{Exact(integer[0])} * {Exact(integer[1])}",
            _ => $"(long){Get(integer).Within(Precedence.Atom)}",
        };

    private static string Scaled(int factor, string atom) =>
        factor == 1 ? atom
        : factor == -1 ? "-" + atom
        : $"{Number(factor)} * {atom}";

    private Expression Lanes(Node node) =>
        new(
            node.Text switch
            {
                "Load" or "LoadSigned" => $"{width.Library}.LoadUnsafe<double>({Address(node)})",
                "Count" => width.Count,
                "Offset" => $"({Text(node[0])} % {width.Count})",
                "Running" => "1",
                "Broadcast" => Broadcast(node[0]),
                "SinCos" or "SinhCosh" =>
                    $"{(node.IsVector ? width.Helpers : "double")}.{node.Text}({Argument(node[0])})",
                "SinOf" or "CosOf" => $"{NameOf(node[0])}.{node.Text.Substring(0, 3)}",
                _ => Call(node),
            }
        );

    private string Broadcast(Node scalar) =>
        $"{(scalar.Kind == Kind.Bool ? $"{width.Operations}.Mask" : $"{width.Library}.Create<double>")}({Text(scalar)})";

    private string Argument(Node node) =>
        node.Op is Op.Buffer or Op.Array || (node.Kind == Kind.Other && node.IsStackOnly) ? $"ref {Start(node)}"
        : node.IsVector ? vectors.Text(node)
        : Text(node);

    private sealed class Vectors(LoopExpressionWriter scalars)
        : VectorExpressionWriter(scalars.Graph, scalars.Code, scalars.Names, scalars.width)
    {
        protected override Expression Render(Node node) =>
            !node.IsVector ? new(scalars.Broadcast(node))
            : node.Op is Op.Variable or Op.Lanes ? scalars.Render(node)
            : Operation(node);
    }
}
