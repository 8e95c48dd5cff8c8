using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Chooses whether a group's own iterations go in the lanes, and if so, what becomes of its inner loops.</summary>
internal static class Vectorizer
{
    /// <summary>Null where the loop stays scalar, and leaves the lanes to its inner loops.</summary>
    public static VectorPlan? Plan(Graph graph, LoopGroup group)
    {
        if (group.IsSequential)
        {
            return null;
        }

        Interior interior = new(graph, group);
        IEnumerable<Node> effects = group.Loops.SelectMany(loop => loop.Effects);
        Node[] terms = [.. group.Sums.Select(sum => sum[2]).Concat(effects).Select(interior.Specialize)];
        if (group.IsFlat)
        {
            return new VectorPlan(graph, group, interior, terms, runsInnerLoops: true);
        }

        if (HasStrandedSum(group, terms))
        {
            return null;
        }

        RowsInLanes rows = new(graph, group.Level);
        Node[] widened = rows.Widen(terms);
        if (rows.CanRun(widened) && rows.Pays(widened))
        {
            return new VectorPlan(graph, group, interior, rows.Transpose(widened), runsInnerLoops: true);
        }

        return PaysToTile(group, terms) ? new VectorPlan(graph, group, interior, terms, runsInnerLoops: false) : null;
    }

    /// <summary>The plan for a loop inside a sweep, which may be short.</summary>
    public static VectorPlan? PlanInner(Graph graph, LoopGroup group) =>
        Plan(graph, group) is { IsBoundByTiles: false } plan ? plan : null;

    /// <summary>Whether an inner sum varies with the counter only near the ends, so that no loop computes its value in the interior.</summary>
    private static bool HasStrandedSum(LoopGroup group, Node[] terms)
    {
        HashSet<Node> known = [.. Walk.Reachable(group.Invariants)];
        return Walk.Reachable(terms, node => !known.Contains(node))
            .Any(node =>
                node is { Op: Op.Sum, Kind: not Kind.Effect } && node.IsOutside(group.Level) && !known.Contains(node)
            );
    }

    /// <summary>Rows that each take some sums, apply a dear function to them, and scatter the result: a loss of a linear map.</summary>
    private static bool PaysToTile(LoopGroup group, Node[] terms)
    {
        Node[] own = [.. group.Inside(terms).Where(node => node.Kind != Kind.Effect && node.Depth == group.Level + 1)];
        bool NeedsOwnSum(Node node) => group.Inside(node.Args).Any(part => part.Op == Op.Sum && own.Contains(part));

        return own.Any(node => node.Op == Op.Function && Cost.IsDearOperation(node) && NeedsOwnSum(node))
            && own.Where(node => node.Op == Op.Sum).All(sum => sum.IsPlainSum && !NeedsOwnSum(sum));
    }
}
