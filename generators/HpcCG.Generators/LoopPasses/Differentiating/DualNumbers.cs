using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Runs a program on dual numbers: vectors of a value and its slope along a direction. The gradient's program then gives
/// the Hessian's product with that direction too, and is no longer for it.
/// </summary>
internal sealed class DualNumbers : Widening
{
    private readonly Rewriter values;

    private DualNumbers(Graph graph, HashSet<Node> active)
        : base(graph, active)
    {
        values = new Rewriter(
            graph,
            (_, node) =>
                node.Op == Op.Lanes || !node.IsMutable ? node
                : node.Op == Op.Variable && IsWide(node) ? Part("Value", node)
                : null
        );
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    public static Block Run(Graph graph, Block program)
    {
        Block seeded = program.Rewrite(instruction =>
            instruction is Let let && let.Value.IsLoadOf(Arrays.Point)
                ? [let with { Value = graph.At(graph.Seeds, let.Value[1]) }]
                : null
        );
        HashSet<Node> active = [.. new Usage(graph, seeded).Names.Where(name => name.IsActive && name != graph.Totals)];
        return new DualNumbers(graph, active).Run(seeded);
    }

    /// <summary>A magnitude is given a slope of zero where it is zero, which loses the curvature of a smooth function of it.</summary>
    protected override Block Widen(Assignment assignment)
    {
        Block widened = base.Widen(assignment);
        if (assignment.Value is { Op: Op.Function, Text: "Abs" or "Hypot" or "Sqrt" })
        {
            Node isZero = Graph.Compare(Op.Equal, Scalar(assignment.Place), Graph.Zero);
            widened.Add(new Accumulate(Graph.TotalAt(KernelContract.HiddenTiesTotal), Graph.ToStored(isZero)));
        }

        return widened;
    }

    protected override Node Scalar(Node value) => values.Rewrite(value);

    /// <summary>What is linear acts on both lanes alike.</summary>
    protected override Node Operation(Node value) =>
        value switch
        {
            { IsZero: true } => value,
            _ when IsWide(value) => Vector(value),
            { IsActive: false } => Dual("Of", Scalar(value)),
            { Op: Op.Add or Op.Subtract or Op.Negate } => Graph.With(value, [.. value.Args.Select(Operation)]),
            { Op: Op.Select } => Graph.Select(value[0], Operation(value[1]), Operation(value[2])),
            { Op: Op.Multiply or Op.Divide } when Partials.IsLinear(value) => Vector(value),
            { Op: Op.Multiply } => Dual("Times", [.. value.Args.Select(Operation)]),
            { Op: Op.Divide } => Dual("Over", [.. value.Args.Select(Operation)]),
            { Text: MathFunctions.Chain } => Dual("Chain", [.. value.Args.Select(Operation)]),
            _ => Dual("Of", Scalar(value), Scalar(SlopeOf(value))),
        };

    private Node SlopeOf(Node call) =>
        Graph.Total(
            Partials
                .Of(Graph, call)
                .Select(partial =>
                    Graph.Select(
                        partial.When,
                        Graph.Function(MathFunctions.Chain, Part("Slope", partial.Argument), partial.Factor),
                        Graph.Zero
                    )
                )
        );

    private Node Dual(string method, params Node[] args) => Graph.Lanes(method, Kind.Real, isVector: true, args);

    private Node Part(string part, Node name) => Graph.Lanes(part, Kind.Real, isVector: false, Vector(name));
}
