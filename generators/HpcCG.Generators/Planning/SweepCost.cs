using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Counts the work of loops as they will run, in operations on one lane of a vector.</summary>
internal sealed class SweepCost(Graph graph)
{
    private const int ScalarOperation = 7;
    private const int TiledAccess = 14;
    private const int InnerLoopOverhead = 60;
    private const int GuessedTripCount = 20;

    private readonly Dictionary<Node, Node> middles = [];

    public Node Of(LoopGroup group, VectorPlan? plan) =>
        Repeat(
            group.Level,
            group.Hull.From,
            group.Hull.To,
            () => plan is null ? OfScalars(group.Level, [.. group.Terms]) : OfVectors(plan)
        );

    private static Node[] OwnNodes(int level, IEnumerable<Node> terms)
    {
        bool IsHere(Node node) => node.Kind == Kind.Effect || !node.IsOutside(level);
        return [.. Walk.Reachable(terms, node => IsHere(node) && node.Op != Op.Sum).Where(IsHere)];
    }

    private static int Operations(IEnumerable<Node> nodes) =>
        nodes.Where(node => node.Kind != Kind.Other).Sum(node => (Cost.IsDearOperation(node) ? 2 : 1) * Cost.Of(node));

    private Node OfScalars(int level, Node[] terms) =>
        graph.Add(graph.Real(ScalarOperation * Operations(OwnNodes(level, terms))), OfInnerLoops(level, terms));

    private Node OfInnerLoops(int level, Node[] terms) =>
        graph.Total(
            Schedule
                .Loops(graph, terms, node => node.Kind != Kind.Effect && node.IsOutside(level))
                .Select(inner =>
                    graph.Add(graph.Real(InnerLoopOverhead), Of(inner, Vectorizer.PlanInner(graph, inner)))
                )
        );

    private Node OfVectors(VectorPlan plan) =>
        graph.Total([
            OfLanes(plan, plan.Level, plan.Values),
            graph.Real(TiledAccess * (plan.Tiled.Length + plan.TiledScatters.Length)),
            OfInnerLoops(plan.Level, [.. plan.Tiled, .. plan.DrainedLoops]),
        ]);

    private Node OfLanes(VectorPlan plan, int level, IEnumerable<Node> terms)
    {
        Node[] own = [.. OwnNodes(level, terms).Intersect(plan.Operands).Except(plan.Tiled)];
        IEnumerable<Node> loops = own.Where(node => node.Op == Op.Sum)
            .Select(loop =>
                Repeat(
                    loop.Level,
                    loop[0],
                    loop[1],
                    () =>
                        loop.Text == Loops.Gather
                            ? graph.Real(TiledAccess)
                            : OfLanes(plan, loop.Level, loop.Args.Skip(2))
                )
            );
        return graph.Add(graph.Real(Operations(own) + 1), graph.Total(loops));
    }

    /// <summary>A range that moves with outer counters is taken at their middles.</summary>
    private Node Repeat(int level, Node from, Node to, Func<Node> iteration)
    {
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
        Node count = isKnown ? atMiddle.Rewrite(graph.Subtract(to, from)) : graph.Int(GuessedTripCount);
        middles[graph.Index(level)] = isKnown
            ? graph.Add(atMiddle.Rewrite(from), graph.Quotient(count, graph.Int(2)))
            : graph.Int(0);
        return graph.Multiply(graph.ToReal(count), iteration());
    }
}
