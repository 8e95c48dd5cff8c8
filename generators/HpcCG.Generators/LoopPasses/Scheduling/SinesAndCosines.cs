using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Takes the sine and the cosine of one angle together, which costs little more than either.</summary>
internal static class SinesAndCosines
{
    /// <summary>The type of the variable that holds both.</summary>
    public const string Pair = "pair";

    public static Block Join(Graph graph, Block block)
    {
        var pairs = block
            .OfType<Let>()
            .GroupBy(let => BothOf(graph, let.Value))
            .Where(same => same.Key is not null && same.Select(let => let.Value).Distinct().Count() == 2)
            .ToDictionary(
                same => same.Key!,
                same => graph.Read(graph.NewVariable("sinCos", Kind.Other, Pair) with { IsVector = same.Key!.IsVector })
            );
        HashSet<Node> taken = [];
        Block Rewrite(Let let, Node both) =>
            [
                .. taken.Add(both) ? [new Let(pairs[both], both)] : new Block(),
                let with
                {
                    Value = graph.Lanes(let.Value.Text.Substring(0, 3) + "Of", Kind.Real, both.IsVector, pairs[both]),
                },
            ];
        return
        [
            .. block.SelectMany(i =>
                i is Let let && BothOf(graph, let.Value) is { } both && pairs.ContainsKey(both)
                    ? Rewrite(let, both)
                    : [i.Blocks.Length == 0 ? i : i.Map(same => same, inner => Join(graph, inner))]
            ),
        ];
    }

    private static Node? BothOf(Graph graph, Node value) =>
        value.Op == Op.Function && MathFunctions.PairOf(value.Text, value.IsVector) is var (sine, cosine)
            ? graph.Lanes(sine + cosine, Kind.Other, value.IsVector, value[0])
            : null;
}
