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
    /// Whether it has a recurrence that the loop form does better. A closed form suits one number with a cheap
    /// step, as a running total is. Its derivatives repeat a step's code for each number, and keep a history of each.
    /// </summary>
    public static bool HasDearRecurrence(Graph graph, Node value) =>
        ActiveLoops([value], _ => true)
            .Where(loop => loop.IsRecurrence)
            .Any(loop =>
                new Recurrence(graph, loop).Count > 1
                || CarriesElement(graph, loop)
                || HasDearStep(loop)
                || IsDearSearch(loop, value)
            );

    private static bool CarriesElement(Graph graph, Node loop) => graph.NameOf(loop) is null;

    /// <summary>Each sweep over an outermost history would apply its dear function again.</summary>
    private static bool HasDearStep(Node loop) =>
        loop.Level == 0
        && Walk.Reachable(loop.Args, node => node.States != 0)
            .Any(node => node is { Op: Op.Function, States: not 0 } && Purity.IsDear(node));

    /// <summary>
    /// The gradient would go back through every candidate, where the loop form takes only the winner's. That is cheap
    /// inside a row, unless the candidates are sums that nothing else needs.
    /// </summary>
    private static bool IsDearSearch(Node loop, Node value) =>
        IsSearch(loop)
        && (
            loop.Level == 0
            || ActiveLoops(loop.Args, _ => true).Except(ActiveLoops([value], node => node != loop)).Any()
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
