using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Finds the user's loops that no vector runs, in the pass that takes the gradient.</summary>
internal static class ScalarLoops
{
    public static IEnumerable<Finding> In(Graph graph, PassPlan pass) =>
        pass
            .Sweeps.SelectMany(sweep => In(graph, sweep.Group, sweep.Vectors))
            .Where(finding => finding.Site is not null)
            .GroupBy(finding => finding.Site, (_, same) => same.First());

    private static IEnumerable<Finding> In(Graph graph, LoopGroup group, VectorPlan? plan)
    {
        if (plan is not null && !plan.Tiled.Any(node => group.Inside([node]).Any(part => part.Op == Op.Sum)))
        {
            return [];
        }

        if (group.IsFlat)
        {
            return group.Sums.Select(loop => new Finding(
                Descriptors.NotVectorised,
                graph.SiteOf(loop),
                Reason(graph, loop)
            ));
        }

        return group
            .Loops.SelectMany(loop =>
                Schedule.Loops(graph, [.. loop.Terms], node => node.Kind != Kind.Effect && node.IsOutside(group.Level))
            )
            .SelectMany(inner => In(graph, inner, Vectorizer.PlanInner(graph, inner)));
    }

    private static string Reason(Graph graph, Node loop) =>
        loop.IsRecurrence
            ? $"{(graph.NameOf(loop) is { } name ? $"'{name}'" : "a value")} is carried from one iteration to the next, so that chain is scalar"
        : loop.IsSequential ? "the search for the iteration that breaks is scalar"
        : "it does little but read scattered elements, which scalar code does faster";
}
