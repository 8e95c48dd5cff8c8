using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Runs the iterations that fill no vector as one more, with its other lanes masked off. An inner loop may be shorter than a vector.</summary>
internal static class MaskedTail
{
    /// <summary>Whether the vector loop does nothing but arithmetic on consecutive elements, and sums.</summary>
    public static bool Fits(For loop) =>
        loop.Body.All(i => i is Let or Accumulate or Write { IsToBuffer: true })
        && loop.Body.OfType<Assignment>().All(a => a.Place.IsVector || !a.Mentioned().Contains(loop.Counter))
        && Walk.Reachable(loop.Body.SelectMany(i => i.Inputs))
            .All(node => node.Op != Op.Lanes || node.Text is "Load" or "Broadcast" or "Mask" or "Steps")
        && loop.Body.OfType<Assignment>().All(a => !a.IsToBuffer || a.Place.Text == "Load");

    /// <summary>The body of such a loop, for the iterations from its end up to another.</summary>
    public static Block Of(Graph graph, LaneNodes lanes, For loop, Node last)
    {
        Node count = graph.Subtract(last, loop.To);
        Node mask = graph.Lanes("FirstLanes", Kind.Bool, isVector: true, count);
        Node name = graph.NewNameFor(mask, "mask");
        Rewriter partial = new(
            graph,
            (inner, node) =>
                node == loop.Counter ? loop.To
                : node is { Op: Op.Lanes, Text: "Load" }
                    ? lanes.Vector(
                        node[0].Op == Op.Variable ? "LoadMasked" : "LoadPinned",
                        node[0],
                        inner.Rewrite(node[1]),
                        name
                    )
                : null
        );
        IEnumerable<Instruction> body = loop
            .Body.MapNodes(partial.Rewrite)
            .Select(i =>
                i is Accumulate { IsToBuffer: false } sum
                    ? sum with
                    {
                        Value = graph.Select(name, sum.Value, lanes.Zero),
                    }
                    : i
            );
        Block tail = [new Let(name, mask), .. body];
        return
        [
            new Branch(
                graph.Less(loop.To, last),
                tail.Rename(graph, loop.Body.OfType<Let>().Select(let => let.Place)),
                []
            ),
        ];
    }
}
