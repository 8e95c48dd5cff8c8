using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Splits a long sum inside a loop into a few that do not wait for one another, as in a stencil that is written out.
/// Sums of data alone keep the user's order.
/// </summary>
internal sealed class Chains(Graph graph, Usage usage)
{
    /// <summary>A processor overlaps shorter ones with the next iteration.</summary>
    private const int ShortestSplit = 12;
    private const int Strands = 3;

    public static Block Split(Graph graph, Block program)
    {
        Chains pass = new(graph, new Usage(graph, program));
        return program.Replace(i =>
            i is For loop && !loop.Body.HasLoop() ? [loop with { Body = pass.Split(loop.Body) }] : null
        );
    }

    private Block Split(Block body) =>
        body.ConvertAll(i =>
            i is Let { Value: { Op: Op.Add, IsActive: true } } let
            && !IsLink(let.Place, body)
            && Terms(let.Value, body) is { Count: >= ShortestSplit } terms
                ? let with
                {
                    Value = graph.Total(
                        terms
                            .Select((term, k) => (term, k))
                            .GroupBy(t => t.k % Strands, (_, strand) => graph.Total(strand.Select(t => t.term)))
                    ),
                }
                : i
        );

    /// <summary>Whether it is a sum that only goes into another.</summary>
    private bool IsLink(Node name, Block body) =>
        usage.Mentions(name) is [Let { Value: { Op: Op.Add, IsActive: true } } own, Let { Value.Op: Op.Add } next]
        && own.Place == name
        && next.Value[0] != next.Value[1]
        && usage.BlockOf(own) == body
        && usage.BlockOf(next) == body;

    private List<Node> Terms(Node sum, Block body) =>
        [.. sum.Args.SelectMany(arg => IsLink(arg, body) ? Terms(usage.DefinitionOf(arg)!, body) : [arg])];
}
