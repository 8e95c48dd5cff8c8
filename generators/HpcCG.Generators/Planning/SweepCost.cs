using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Counts the work of a sweep as it will run, in operations on one lane of a vector.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="inLanes">The user's loops whose iterations the vectoriser has put in the lanes.</param>
internal sealed class SweepCost(Graph graph, HashSet<(Site? Site, bool IsNest)> inLanes)
{
    private const int ScalarOperation = 7;
    private const int GatheredAccess = 14;
    private const int InnerLoopOverhead = 60;

    private readonly Dictionary<Node, Node> middles = [];

    public Node Of(Sweep sweep) =>
        sweep.Vectors is { } plan
            ? Repeat(sweep.Group, () => graph.Real(OfStream(plan)))
            : Of(sweep.Group, laneLevel: null);

    private static int OfStream(VectorPlan plan) =>
        Operations(OwnNodes(plan.Level, plan.Values).Intersect(plan.Operands).Except(plan.Tiled))
        + 1
        + (GatheredAccess * plan.Tiled.Length);

    private static Node[] OwnNodes(int level, IEnumerable<Node> terms)
    {
        bool IsHere(Node node) => node.Kind == Kind.Effect || !node.IsOutside(level);
        return [.. Walk.Reachable(terms, node => IsHere(node) && node.Op != Op.Sum).Where(IsHere)];
    }

    private static int Operations(IEnumerable<Node> nodes) =>
        nodes.Where(node => node.Kind != Kind.Other).Sum(node => (Cost.IsDearOperation(node) ? 2 : 1) * Cost.Of(node));

    private Node Of(LoopGroup group, int? laneLevel)
    {
        laneLevel ??=
            group.Loops.Any(loop => inLanes.Contains((loop.Site, !group.IsFlat))) && !group.IsSequential
                ? group.Level
                : null;
        Node[] own = OwnNodes(group.Level, group.Terms);
        int plain = laneLevel is null
            ? ScalarOperation * Operations(own)
            : Operations(own.Where(node => node.Op != Op.Load || node.VariesWith(laneLevel.Value)))
                + 1
                + (laneLevel == group.Level ? GatheredAccess * own.Count(node => IsGathered(node, group.Level)) : 0);
        IEnumerable<Node> inner = Schedule
            .Loops(graph, [.. group.Terms], node => node.Kind != Kind.Effect && node.IsOutside(group.Level))
            .Select(loops => graph.Add(graph.Real(laneLevel is null ? InnerLoopOverhead : 0), Of(loops, laneLevel)));
        return Repeat(group, () => graph.Add(graph.Real(plain), graph.Total(inner)));
    }

    private bool IsGathered(Node node, int level) =>
        (
            node.Op == Op.Scatter ? node[0]
            : node is { Op: Op.Load, Kind: Kind.Real } ? node[1]
            : null
        )
            is { } index
        && Walk.IsReadFromData(index)
        && graph.AsAffine(index, level) is null;

    /// <summary>A range that moves with outer counters is taken at their middles.</summary>
    private Node Repeat(LoopGroup group, Func<Node> iteration)
    {
        (Node from, Node to) = group.Hull;
        Rewriter atMiddle = new(
            graph,
            (_, node) =>
                node.Op == Op.Index
                    ? middles.TryGetValue(node, out Node? middle)
                        ? middle
                        : graph.Int(0)
                    : node.Loops == 0
                        ? node
                        : null
        );
        bool isKnown =
            middles.Count == 0
            || Walk.Reachable([from, to]).All(node => node.Op is not (Op.Load or Op.Sum or Op.Call or Op.State));
        Node count = isKnown ? atMiddle.Rewrite(graph.Subtract(to, from)) : graph.Int(Cost.GuessedTripCount);
        middles[graph.Index(group.Level)] = isKnown
            ? graph.Add(atMiddle.Rewrite(from), graph.Quotient(count, graph.Int(2)))
            : graph.Int(0);
        return graph.Multiply(graph.ToReal(count), iteration());
    }
}
