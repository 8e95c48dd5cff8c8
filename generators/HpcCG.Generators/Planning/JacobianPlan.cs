using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>
/// How the rows of an outer product run in the lanes, where all meet the same parameters, as those of a curve fit do.
/// A row is a gradient, so it is planned as one. Its weight is scattered too, to the element after the last variable.
/// </summary>
internal static class JacobianPlan
{
    /// <summary>Null where the rows must be taken one at a time.</summary>
    public static VectorPlan? Of(Graph graph, Node loop, OuterProduct product)
    {
        Node weight = graph.Scatter(0, graph.Length(graph.Array(Arrays.Point)), product.Weight);
        Node[] effects = [.. product.Gradient.Scatters(graph).Append(weight).Select(row => graph.SumLike(loop, row))];

        // A table would have to be filled before the loops around this one.
        Node[] roots = loop.Level == 0 ? Tabulation.Apply(graph, effects) : effects;
        return
            Schedule.LoopsByRange(graph, roots, node => node.Kind != Kind.Effect).ToArray() is [var rows]
            && Vectorizer.Plan(graph, new LoopGroup(graph, loop.Level, [rows.Loop])) is { } plan
            && MeetsTheSameParameters(plan)
            ? plan
            : null;
    }

    private static bool MeetsTheSameParameters(VectorPlan plan) =>
        plan is { Scatters: [], TiledScatters: [], DrainedLoops: [] }
        && !Walk.Reachable(plan.FixedEffects).Any(node => node.Op == Op.Scatter && node[0].VariesWith(plan.Level));
}
