using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Tests before a loop the indices that are affine in its counter but not in those of its inner loops, as the clamped
/// rows of a convolution are. It runs those inner loops once, for all iterations.
/// </summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="range">The loop, over the range to be tested.</param>
internal sealed class Inspector(Graph graph, For range)
{
    private readonly List<(For[] Nest, Node Condition)> tests = [];
    private readonly HashSet<Node> divisors = [];

    /// <param name="test">What should hold throughout.</param>
    /// <param name="inner">The inner loops around it, the innermost first.</param>
    /// <param name="usage">Of the loop.</param>
    /// <param name="locals">The names that the loop writes.</param>
    public bool TryAdd(Node test, For[] inner, Usage usage, HashSet<Node> locals)
    {
        Node[] divisions =
        [
            .. test.Names.Where(name =>
                usage.DefinitionOf(name) is { Op: Op.Quotient or Op.Remainder } division
                && !division[1].Names.Any(locals.Contains)
            ),
        ];
        Node spelt = Traversal.Substitution(
            graph,
            divisions.ToDictionary(name => name, name => usage.DefinitionOf(name)!)
        )(test);
        for (int bounded = inner.Length - 1; bounded >= 0; bounded--)
        {
            For[] run = [.. inner.Skip(bounded)];
            bool Varies(Node name) => locals.Contains(name) && run.All(loop => loop.Counter != name);
            if (
                !run.SelectMany(Traversal.Read).Any(Varies)
                && Bounds.Everywhere(graph, spelt, [.. inner.Take(bounded), range], Varies) is { } conditions
            )
            {
                tests.AddRange(conditions.Select(condition => (run, condition)));
                divisors.UnionWith(divisions.Select(name => usage.DefinitionOf(name)![1]));
                return true;
            }
        }

        return false;
    }

    /// <summary>Runs a block if all the tests pass.</summary>
    /// <param name="block">What to run.</param>
    /// <param name="ends">What to put for the ends of the range.</param>
    public Block Guard(Block block, Dictionary<Node, Node> ends)
    {
        if (tests.Count == 0)
        {
            return block;
        }

        Node holds = graph.NewName("isInRange", Kind.Bool);
        Block Inspect(For[] nest, IEnumerable<Node> conditions) =>
            nest.Aggregate(
                    new Block { new Write(holds, graph.And(holds, graph.All(conditions.Distinct()))) },
                    (body, loop) => [loop with { Body = body, Site = null, IsRare = true }]
                )
                .Rename(graph, nest.Select(loop => loop.Counter));
        Block loops =
        [
            .. tests
                .GroupBy(test => test.Nest[0].Counter)
                .SelectMany(same => Inspect(same.First().Nest, same.Select(test => test.Condition))),
        ];
        return
        [
            new Write(holds, graph.All(divisors.Select(divisor => graph.Less(graph.Int(0), divisor)))),
            new Branch(holds, loops.Substitute(graph, ends), []),
            new Branch(holds, block, []),
        ];
    }
}
