using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Skips an innermost loop that adds only zeros unless one test from outside it holds, as the rows beyond a hinge do.
/// It is left to the vectoriser, since a loop around this one goes in the lanes better without the branch.
/// </summary>
internal static class Skipping
{
    /// <summary>The loop as a pass leaves it, under its test if it has one.</summary>
    public static Block Around(Graph graph, Loop loop, Func<Loop, Block> pass)
    {
        if (loop is not For || loop.Body.HasLoop())
        {
            return pass(loop);
        }

        var values = loop.Body.OfType<Let>().ToDictionary(let => let.Place, let => let.Value);
        Instruction[] effects = [.. loop.Body.Flatten().Where(i => i is not (Let or Branch))];
        Node?[] tests =
        [
            .. effects.Select(i => i is Accumulate sum ? TestOf(graph, values.Find(sum.Value)) : null).Distinct(),
        ];
        if (tests is not [{ } test] || Traversal.Written([loop]).Any(test.Names.Contains))
        {
            return pass(loop);
        }

        Block body = loop.Body.ConvertAll(i =>
            i is Let let && TestOf(graph, let.Value) == test
                ? let with
                {
                    Value = let.Value[let.Value[1].IsZero ? 2 : 1],
                }
                : i
        );
        return [new Branch(test, pass(loop with { Body = body }), [])];
    }

    /// <summary>Unless it holds, the value is zero.</summary>
    private static Node? TestOf(Graph graph, Node? value) =>
        value switch
        {
            { Op: Op.Select, Kind: Kind.Real, Args: [var test, { IsZero: true }, _] } => graph.Not(test),
            { Op: Op.Select, Kind: Kind.Real, Args: [var test, _, { IsZero: true }] } => test,
            _ => null,
        };
}
