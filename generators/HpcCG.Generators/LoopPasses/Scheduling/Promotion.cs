using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Where a loop adds to one element throughout, it adds to a variable instead, and to the element once, afterwards.</summary>
internal static class Promotion
{
    public static Block OfElements(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        return program.Rewrite(instruction => instruction is For loop ? Promote(loop) : null);

        Block? Promote(For loop)
        {
            Bounds bounds = new(graph, name => usage.IsLocal(name, loop));
            Node[] elements =
            [
                .. loop
                    .Body.OfType<Accumulate>()
                    .Where(sum => sum.IsToBuffer && sum.Output != graph.Totals)
                    .Select(sum => sum.Place)
                    .Distinct()
                    .Where(element =>
                        !element.Names.Any(name => usage.IsLocal(name, loop))
                        && IsApart(element, loop.Body, [loop, .. usage.Around(loop).OfType<For>()], bounds)
                    ),
            ];
            (Loop rest, Block sums) = WithVariables(graph, loop, elements);
            return elements.Length == 0
                ? null
                :
                [
                    .. bounds.Conditions.Select(c => new Check(c)),
                    rest,
                    new Branch(graph.Less(loop.From, loop.To), sums, []),
                ];
        }

        // Whether nothing in the block reads or overwrites the element.
        bool IsApart(Node element, Block block, For[] nest, Bounds bounds) =>
            block.All(i =>
                i.Blocks.All(inner => IsApart(element, inner, i is For f ? [f, .. nest] : nest, bounds))
                && (
                    i is Accumulate
                    || !i.Mentioned().Contains(element[0])
                    || (
                        i.Element() is { } other
                        && (
                            bounds.AssumeBelow(other[1], element[1], nest)
                            || bounds.AssumeBelow(element[1], other[1], nest)
                        )
                    )
                )
            );
    }

    /// <summary>The totals are always in range, and nothing reads them.</summary>
    public static Block OfTotals(Graph graph, Block program) =>
        program.Replace(instruction =>
        {
            if (instruction is not Loop loop)
            {
                return null;
            }

            Node[] totals =
            [
                .. loop.Flatten().Where(i => i.Output == graph.Totals).Select(i => i.Element()!).Distinct(),
            ];
            (Loop rest, Block sums) = WithVariables(graph, loop, totals);
            return [rest, .. sums];
        });

    private static (Loop Loop, Block Sums) WithVariables(Graph graph, Loop loop, Node[] elements)
    {
        Dictionary<Node, Node> variables = elements.ToDictionary(
            element => element,
            element => graph.NewNameFor(element, "sum")
        );
        Block body = loop.Body.Rewrite(i =>
            i is Accumulate sum && variables.Find(sum.Place) is { } variable ? [sum with { Place = variable }] : null
        );
        return (loop with { Body = body }, [.. variables.Select(pair => new Accumulate(pair.Key, pair.Value))]);
    }
}
