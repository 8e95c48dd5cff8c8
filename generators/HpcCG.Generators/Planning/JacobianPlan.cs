using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Model;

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
        if (loop.Level != 0)
        {
            return null;
        }

        Node weight = graph.Scatter(0, graph.Length(graph.Array(Arrays.Point)), product.Weight);
        IEnumerable<Node> effects = product.Gradient.Scatters(graph).Append(weight);
        Node[] roots = Tabulation.Apply(graph, [.. effects.Select(effect => graph.SumLike(loop, effect))]);
        Loop[] loops = [.. Schedule.LoopsByRange(graph, roots, _ => false).Select(found => found.Loop)];
        return
            Array.FindAll(loops, found => found.Effects.Length > 0) is [{ Sums: [] } rows]
            && Vectorizer.Plan(graph, new LoopGroup(graph, level: 0, [rows])) is { } plan
            && MeetsTheSameParameters(plan)
            ? plan
            : null;
    }

    private static bool MeetsTheSameParameters(VectorPlan plan) =>
        plan is { Scatters: [], TiledScatters: [], DrainedLoops: [] }
        && !Walk.Reachable(plan.FixedEffects).Any(node => node.Op == Op.Scatter && node[0].VariesWith(plan.Level));
}
