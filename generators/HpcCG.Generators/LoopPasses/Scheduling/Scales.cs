using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Takes out of an innermost loop the powers of two that scale its sums and its products, as the 2 of a square does.
/// That rounds nothing, and leaves a single multiply-add.
/// </summary>
internal sealed class Scales(Graph graph, For loop)
{
    private readonly Dictionary<Node, Node> definitions = loop
        .Body.OfType<Let>()
        .ToDictionary(let => let.Place, let => let.Value);
    private readonly HashSet<Node> locals = [.. Traversal.Written([loop])];
    private readonly Block before = [];
    private readonly Block after = [];

    public static Block Run(Graph graph, Block program) =>
        program.Replace(i => i is For loop && !loop.Body.HasLoop() ? new Scales(graph, loop).Run() : null);

    private Block Run()
    {
        Block body = loop.Body.ConvertAll(i => OfSum(i) ?? OfProduct(i) ?? i);
        return [.. before, loop with { Body = body }, .. after];
    }

    private Accumulate? OfSum(Instruction instruction)
    {
        if (
            instruction is not Accumulate { IsToBuffer: false } sum
            || definitions.Find(sum.Value) is not { } term
            || !Graph.IsExactlyScaled(term)
        )
        {
            return null;
        }

        Node unscaled = graph.NewNameLike(sum.Place);
        before.Add(new Write(unscaled, graph.Zero));
        after.Add(sum with { Value = graph.Multiply(term[0], unscaled) });
        return new Accumulate(unscaled, term[1]);
    }

    private Let? OfProduct(Instruction instruction)
    {
        if (
            instruction is not Let let
            || !Graph.IsExactlyScaled(let.Value)
            || definitions.Find(let.Value[1]) is not { Op: Op.Multiply } product
            || Array.FindIndex(product.Args, factor => !factor.IsConstant && !locals.Contains(factor))
                is not (>= 0 and var steady)
        )
        {
            return null;
        }

        Node scaled = graph.NewNameFor(product[steady]);
        before.Add(new Let(scaled, graph.Multiply(let.Value[0], product[steady])));
        return let with { Value = graph.Multiply(scaled, product[1 - steady]) };
    }
}
