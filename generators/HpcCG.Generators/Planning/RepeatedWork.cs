using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>
/// A closed form puts what an array held in the place of each read. That is worse than the user's own code if it moves
/// one of the user's loops into a deeper nest than it was written in, and no table can take it out again.
/// </summary>
internal static class RepeatedWork
{
    public static bool IsIn(Graph graph, ClosedForm form, Procedure procedure)
    {
        ILookup<Site, int> written = Depths(procedure.Body, 0).ToLookup(loop => loop.Site, loop => loop.Depth);
        bool IsDeeper(Node node) =>
            node.Op == Op.Sum
            && graph.SiteOf(node) is { } site
            && node.Level > written[site].DefaultIfEmpty(int.MaxValue).Max();
        bool HasDeeper(Node[] roots) => Walk.Reachable(roots, node => node.HasSum).Any(IsDeeper);
        return HasDeeper([form.Value]) && HasDeeper(Tabulation.Apply(graph, [form.Value]));
    }

    /// <summary>
    /// Whether its gradient would go back through every candidate of a minimum or maximum, where the loop form takes only
    /// the winner's. That is cheap inside a row, unless the candidates are sums that nothing else needs.
    /// </summary>
    public static bool HasDearSearch(Node value)
    {
        bool IsDear(Node search) =>
            search.Level == 0
            || ActiveLoops(search.Args, _ => true).Except(ActiveLoops([value], node => node != search)).Any();
        return ActiveLoops([value], _ => true).Any(loop => IsSearch(loop) && IsDear(loop));
    }

    /// <summary>Whether it carries elements of an array from step to step, and keeps a history of each beside the array itself.</summary>
    public static bool CarriesElements(Graph graph, Node value) =>
        ActiveLoops([value], _ => true).Any(loop => loop.IsRecurrence && graph.NameOf(loop) is null);

    /// <summary>Whether an outermost recurrence applies a dear function to what it carries. Each sweep over its history would apply that again.</summary>
    public static bool HasDearChain(Node value) =>
        ActiveLoops([value], _ => true)
            .Where(loop => loop is { IsRecurrence: true, Level: 0 })
            .Any(loop =>
                Walk.Reachable(loop.Args, node => node.States != 0)
                    .Any(node => node is { Op: Op.Function, States: not 0 } && Purity.IsDear(node))
            );

    private static IEnumerable<Node> ActiveLoops(Node[] roots, Func<Node, bool> enter) =>
        Walk.Reachable(roots, node => node.HasSum && enter(node)).Where(node => node is { Op: Op.Sum, IsActive: true });

    private static bool IsSearch(Node loop) =>
        loop.IsRecurrence
        && Walk.Reachable(loop.Args, node => node.States != 0)
            .Where(node => node is { Kind: Kind.Real, States: not 0, Op: not Op.State })
            .ToList()
            is [_, ..] steps
        && steps.All(Partials.IsChoice);

    /// <summary>Each loop, with the level of the deepest loop of its nest. Two loops may change places.</summary>
    private static IEnumerable<(Site Site, int Depth)> Depths(IEnumerable<Statement> block, int depth) =>
        block.SelectMany(statement =>
            statement is While loop && Depths(loop.Children, depth + 1).ToList() is var inner
                ? inner.Append((loop.Site, inner.Select(other => other.Depth).DefaultIfEmpty(depth).Max()))
                : Depths(statement.Children, depth)
        );
}
