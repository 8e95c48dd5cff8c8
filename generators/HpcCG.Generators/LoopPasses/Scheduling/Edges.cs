using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Marks the tests of a counter that come out one way in all but a few iterations at the ends of its loop, and gives an
/// index that wraps round there such a test. The vectoriser then leaves those iterations out, so its loads are consecutive.
/// </summary>
internal sealed class Edges
{
    /// <summary>A test that changes farther from the ends than this divides the loop, and is no edge.</summary>
    private const int WidestEdge = 8;

    private readonly Graph graph;
    private readonly For loop;
    private readonly HashSet<Node> locals;
    private readonly Node length;

    /// <summary>The counters of inner loops that are short beside this one, as a convolution's are, and a typical value of each.</summary>
    private readonly Dictionary<Node, Node> taps;

    private Edges(Graph graph, For loop)
    {
        this.graph = graph;
        this.loop = loop;
        locals = [.. Traversal.Written([loop])];
        length = graph.Subtract(loop.To, loop.From);
        taps = loop.Body.Flatten().OfType<For>().Where(IsShort).ToDictionary(inner => inner.Counter, Middle);
    }

    /// <summary>The same operation with a marked test, and how many iterations at each end fail that.</summary>
    private sealed record Reading(Func<Node> Marked, long? Lead, long? Trail)
    {
        public long Width => Lead is { } lead && Trail is { } trail ? Math.Max(lead, trail) : long.MaxValue;
    }

    public static Block Mark(Graph graph, Block program) =>
        program.Replace(i => i is For loop ? [loop with { Body = Mark(graph, new Edges(graph, loop).Mark()) }] : null);

    /// <summary>The expression as it is away from all ends.</summary>
    public static Node Inside(Graph graph, Node node) =>
        new Rewriter(graph, (_, part) => part.Op == Op.AwayFromEnds ? graph.True : null).Rewrite(node);

    private Block Mark() =>
        loop.Body.MapNodes(
            new Rewriter(
                graph,
                (rewriter, node) =>
                    node.Op is Op.AwayFromEnds or Op.Likely || !node.Names.Contains(loop.Counter)
                        ? node
                        : Mark(rewriter.RewriteArguments(node))
            ).Rewrite
        );

    private Node Mark(Node node) =>
        Readings(node).Where(r => r.Width <= WidestEdge).OrderBy(r => r.Width).FirstOrDefault()?.Marked() ?? node;

    private bool IsShort(For inner) =>
        graph.Subtract(inner.To, inner.From) is var trips
        && !trips.Names.Any(name => locals.Contains(name) || length.Names.Contains(name))
        && !(length.IsConstant && trips.IsConstant && 4L * trips.Integer > length.Integer);

    private Node Middle(For inner) =>
        graph.Add(inner.From, inner.To) is { IsConstant: true } sum ? graph.Int(sum.Integer / 2) : graph.Int(0);

    private Reading[] Readings(Node node)
    {
        if (
            node is not { Op: Op.Less or Op.Equal or Op.Remainder, Args: [{ Kind: Kind.Int } a, var b] }
            || Inside(graph, node)
                .Names.Any(name => name != loop.Counter && locals.Contains(name) && !taps.ContainsKey(name))
        )
        {
            return [];
        }

        Node margin = Inside(graph, graph.Offset(graph.Subtract(b, a), -1));
        long stride = Bounds.Stride(graph, margin, loop.Counter) is { IsConstant: true } step ? step.Integer : 0;
        (long? atFirst, long? atLast) = (At(margin, loop.From), At(margin, graph.Offset(loop.To, -1)));
        Node Holds() => Usually(node);
        Node Fails() => graph.Not(Usually(graph.Not(node)));
        Func<Node> Differs(bool isBelow) =>
            () => graph.And(graph.Not(Usually(isBelow ? graph.Less(a, b) : graph.Less(b, a))), node);
        return (node.Op, stride) switch
        {
            (Op.Less, 1) => [new(Holds, -atFirst, 0), new(Fails, 0, atLast + 1)],
            (Op.Less, -1) => [new(Fails, atFirst + 1, 0), new(Holds, 0, -atLast)],
            (Op.Equal, 1 or -1) =>
            [
                new(Differs(isBelow: stride == 1), 1 - (stride * (atFirst + 1)), 0),
                new(Differs(isBelow: stride == -1), 0, 1 + (stride * (atLast + 1))),
            ],
            (Op.Remainder, -1) when !b.Names.Contains(loop.Counter) =>
            [
                Unwrapped(node, a),
                Unwrapped(node, graph.Subtract(a, b)),
            ],
            _ => [],
        };
    }

    private Node Usually(Node condition) => graph.Expect(Op.AwayFromEnds, condition);

    private Reading Unwrapped(Node remainder, Node index)
    {
        Node IsNatural(Node integer) => graph.Not(graph.Less(integer, graph.Int(0)));
        Node IsPlain() => graph.All([IsNatural(remainder[0]), IsNatural(index), graph.Less(index, remainder[1])]);
        return new(
            () => graph.Select(Usually(IsPlain()), index, remainder),
            -At(index, loop.From),
            At(graph.Subtract(index, remainder[1]), loop.To)
        );
    }

    /// <summary>The integer in one iteration, if that is known. Beside a tap, whatever is not the loop's own size is taken to be small.</summary>
    private long? At(Node integer, Node counter)
    {
        Node value = Traversal.Substitution(graph, new(taps) { [loop.Counter] = counter })(Inside(graph, integer));
        bool isSmall = integer.Names.Any(taps.ContainsKey) && !value.Names.Any(length.Names.Contains);
        return value.IsConstant || isSmall ? graph.SplitConstant(value).Constant : null;
    }
}
