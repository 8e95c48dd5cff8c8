using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Spells the expressions of the loop form. No access checks its index: an instruction before it has.</summary>
internal sealed class LoopExpressionWriter : ScalarWriter
{
    private const string Unsafe = "HpcServices::Unsafe";

    private readonly Dictionary<Node, string> names = [];
    private readonly Vectors vectors;

    public LoopExpressionWriter(Graph graph, CodeWriter code)
        : base(graph, code, Dialect.Checked) => vectors = new Vectors(this);

    public static string TypeOf(Node variable) =>
        variable.IsVector
            ? Width.Portable.Type
            : TypeOf(variable.Kind, variable.TypeName).Replace(Node.StackOnlyMarker, "");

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

    /// <summary>Writes one instruction, whose shared parts get locals that end with it.</summary>
    public void Statement(IEnumerable<Node> inputs, Action write) => Scope(inputs, () => vectors.Scope(inputs, write));

    /// <summary>What an assignment leaves in its place.</summary>
    public string Result(Assignment assignment)
    {
        ExpressionWriter writer = assignment.Place.IsVector ? vectors : this;
        return assignment is Accumulate
            ? writer.Plus(writer.Text(assignment.Place), assignment.Value)
            : writer.Text(assignment.Value);
    }

    /// <summary>What can be assigned to, which a local that holds its value is not.</summary>
    public string Place(Node place) => Render(place).Text;

    public string Call(Node effect) => Lanes(effect).Text;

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
            _ => $"global::System.Runtime.InteropServices.MemoryMarshal.GetReference({Text(array)})",
        };

    protected override Expression Render(Node node) =>
        node.Op switch
        {
            Op.Variable => new(NameOf(node)),
            Op.Length when node[0].Op == Op.Array => new("pass.Length"),
            Op.Load => Guarded(node, node[1].IsZero ? Start(node[0]) : $"{Unsafe}.Add({Address(node)})"),
            Op.Span when node.Args.Length > 1 => Guarded(node, base.Render(node).Text),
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

    private Expression Guarded(Node node, string text) =>
        node.Guard.IsTrue
            ? new(text)
            : new($"{Get(node.Guard).Within(Precedence.Sum)} ? {text} : default", Precedence.Loose);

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
                "Load" or "LoadSigned" => $"{Width.Portable.Library}.LoadUnsafe<double>({Address(node)})",
                "Count" => Width.Portable.Count,
                "Broadcast" => Broadcast(node[0]),
                _ => $"Hpc::Lanes.{node.Text}({string.Join(", ", node.Args.Select(Argument))})",
            }
        );

    private string Broadcast(Node scalar) =>
        $"{(scalar.Kind == Kind.Bool ? "Hpc::Lanes.Mask" : $"{Width.Portable.Library}.Create<double>")}({Text(scalar)})";

    private string Argument(Node node) =>
        node.Op is Op.Buffer or Op.Array || (node.Kind == Kind.Other && node.IsStackOnly) ? $"ref {Start(node)}"
        : node.IsVector ? vectors.Text(node)
        : Text(node);

    private sealed class Vectors(LoopExpressionWriter scalars)
        : VectorExpressionWriter(scalars.Graph, scalars.Code, scalars.Names, Width.Portable)
    {
        protected override Expression Render(Node node) =>
            !node.IsVector ? new(scalars.Broadcast(node))
            : node.Op is Op.Variable or Op.Lanes ? scalars.Render(node)
            : Operation(node);
    }
}
