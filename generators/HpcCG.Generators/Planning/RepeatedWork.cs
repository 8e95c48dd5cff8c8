using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;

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
        bool IsDeeper(Node node) => node.Op == Op.Sum && graph.SiteOf(node) is { } site && node.Level > written[site].DefaultIfEmpty(int.MaxValue).Max();
        bool HasDeeper(Node[] roots) => Walk.Reachable(roots, node => node.HasSum).Any(IsDeeper);
        return HasDeeper([form.Value]) && HasDeeper(Tabulation.Apply(graph, [form.Value]));
    }

    /// <summary>Each loop, with the level of the deepest loop of its nest. Two loops may change places.</summary>
    private static IEnumerable<(Site Site, int Depth)> Depths(IEnumerable<Statement> block, int depth) =>
        block.SelectMany(statement =>
            statement is While loop && Depths(loop.Children, depth + 1).ToList() is var inner
                ? inner.Append((loop.Site, inner.Select(other => other.Depth).DefaultIfEmpty(depth).Max()))
                : Depths(statement.Children, depth)
        );
}
