using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>The values that a procedure assigns to each variable, whatever the order of its statements.</summary>
internal sealed class Definitions(IEnumerable<Statement> statements)
{
    private readonly ILookup<Variable, Node> values = statements
        .OfType<Assign>()
        .Where(assignment => assignment is not Declare)
        .ToLookup(assignment => assignment.Target, assignment => assignment.Value);

    public IEnumerable<Node> Of(Variable variable) => values[variable];

    /// <summary>A variable that is assigned once stands for its value.</summary>
    public Node Resolve(Node node) =>
        node.Op == Op.Variable
        && values[node.Variable!].ToList() is [var only]
        && only.Id != node.Id
        && !Walk.Variables(only).Contains(node.Variable)
            ? Resolve(only)
            : node;

    /// <summary>The numbers that these are computed from. A running total brings in nothing from its other terms.</summary>
    public HashSet<Node> Sources(params IEnumerable<Node> roots) =>
        Walk.Closure(
            roots,
            node =>
                node.Op switch
                {
                    Op.Variable => values[node.Variable!]
                        .Where(value => !Walk.Variables(value).Contains(node.Variable)),
                    Op.Load => [],
                    _ => node.Args.Where(arg => arg.Kind == Kind.Real),
                }
        );

    /// <summary>What must all be zero for a magnitude to be, or null if it is no magnitude.</summary>
    public Node[]? PartsOfMagnitude(Node value) =>
        Resolve(value) switch
        {
            { Op: Op.Function, Text: "Abs" or "Hypot" or "Sqrt" } call => [.. call.Args.SelectMany(CoresOf)],
            { Op: Op.Multiply } square when Resolve(square[0]) == Resolve(square[1]) => CoresOf(square[0]),
            { Op: Op.Add } sum when PartsOfMagnitude(sum[0]) is { } a && PartsOfMagnitude(sum[1]) is { } b =>
            [
                .. a,
                .. b,
            ],
            _ => null,
        };

    /// <summary>The parts of a magnitude, or else the value itself.</summary>
    public Node[] CoresOf(Node value) => PartsOfMagnitude(value) ?? [Resolve(value)];
}
