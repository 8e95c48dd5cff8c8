using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Splits off the few iterations at the ends of an innermost loop in which a test of the counter succeeds, or an index wraps
/// round. The interior then has neither, so its ranges can be checked once and its loads are consecutive.
/// </summary>
internal sealed class Edges(Graph graph, Usage usage, For loop)
{
    /// <summary>A test that changes farther from the ends than this divides the loop, and is no edge.</summary>
    private const int WidestEdge = 8;

    /// <summary>What an operation gives in the interior, and how many iterations at each end that leaves out.</summary>
    private sealed record Edge(Node Interior, long Lead, long Trail);

    public static Block Split(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        return program.Replace(i =>
            i is For { IsRare: false } loop && !loop.Body.HasLoop() ? new Edges(graph, usage, loop).Split() : null
        );
    }

    private Block? Split()
    {
        Dictionary<Node, Edge> edges = [];
        foreach (Node node in Walk.Reachable(loop.Body.Flatten().Where(i => i is not Check).SelectMany(i => i.Inputs)))
        {
            if (
                Readings(node)
                    .Where(edge => Math.Max(edge.Lead, edge.Trail) <= WidestEdge)
                    .OrderBy(edge => Math.Max(edge.Lead, edge.Trail))
                    .FirstOrDefault() is
                { } edge
            )
            {
                edges[node] = edge;
            }
        }

        if (edges.Count == 0)
        {
            return null;
        }

        Node first = graph.Offset(loop.From, (int)Math.Max(0, edges.Values.Max(edge => edge.Lead)));
        Node end = graph.Offset(loop.To, -(int)Math.Max(0, edges.Values.Max(edge => edge.Trail)));
        For interior = loop with
        {
            From = first,
            To = end,
            Body = loop.Body.Substitute(graph, edges.ToDictionary(edge => edge.Key, edge => edge.Value.Interior)),
        };
        Block parts =
        [
            .. first == loop.From ? [] : End(loop.From, graph.Smaller(first, loop.To)),
            interior,
            .. end == loop.To ? [] : End(graph.Larger(end, first), loop.To),
        ];
        return loop.IsBackward ? [.. Enumerable.Reverse(parts)] : parts;
    }

    private Block End(Node from, Node to) =>
        new Block { loop with { From = from, To = to, Site = null, IsRare = true } }.Rename(
            graph,
            usage.LocalsOf(loop)
        );

    private IEnumerable<Edge> Readings(Node node)
    {
        if (
            node is not { Op: Op.Less or Op.Equal or Op.Remainder, Args: [{ Kind: Kind.Int } a, var b] }
            || node.Names.Any(name => name != loop.Counter && usage.IsLocal(name, loop))
        )
        {
            return [];
        }

        Node margin = graph.Offset(graph.Subtract(b, a), -1);
        long stride = Bounds.Stride(graph, margin, loop.Counter) is { IsConstant: true, Integer: 1 or -1 } unit
            ? unit.Integer
            : 0;
        (long? atFirst, long? atLast) = (At(margin, loop.From), At(margin, graph.Offset(loop.To, -1)));
        (Node Interior, long? Lead, long? Trail)[] readings = (node.Op, stride) switch
        {
            (Op.Less, 1) => [(graph.True, -atFirst, 0), (graph.False, 0, atLast + 1)],
            (Op.Less, -1) => [(graph.False, atFirst + 1, 0), (graph.True, 0, -atLast)],
            (Op.Equal, not 0) =>
            [
                (graph.False, 1 - (stride * (atFirst + 1)), 0),
                (graph.False, 0, 1 + (stride * (atLast + 1))),
            ],
            (Op.Remainder, -1) when !b.Names.Contains(loop.Counter) =>
            [
                Unwrapped(a, b),
                Unwrapped(graph.Subtract(a, b), b),
            ],
            _ => [],
        };
        return readings
            .Where(r => r is { Lead: not null, Trail: not null })
            .Select(r => new Edge(r.Interior, r.Lead!.Value, r.Trail!.Value));
    }

    private (Node, long?, long?) Unwrapped(Node index, Node period) =>
        (index, -At(index, loop.From), At(graph.Subtract(index, period), loop.To));

    private long? At(Node integer, Node counter) =>
        integer.Substitute(graph, loop.Counter, counter) is { IsConstant: true } value ? value.Integer : null;
}
