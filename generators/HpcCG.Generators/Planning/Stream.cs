using HpcCG.Generators.Model;

namespace HpcCG.Generators.Planning;

/// <summary>Loads or scatters that move through one array together, a constant distance apart.</summary>
/// <param name="Stride">The elements passed in one iteration.</param>
/// <param name="Start">The lowest index when the counter is zero.</param>
/// <param name="Members">Each load or scatter, and how far above the lowest index it is.</param>
internal sealed record Stream(int Stride, Node Start, (Node Node, int Distance)[] Members)
{
    /// <summary>How many iterations ahead the farthest member lies.</summary>
    public int Reach => Members.Max(member => member.Distance) / Stride;

    /// <summary>The elements that one iteration touches, in whole strides.</summary>
    public int Width => (Reach + 1) * Stride;

    /// <summary>Sorts accesses into streams. Those more than the given iterations apart stay separate.</summary>
    public static List<Stream> Gather<TKey>(Graph graph, int level, IEnumerable<Node> accesses, Func<Node, TKey> array, Func<Node, Node> index, int farthest)
    {
        var located =
            from access in accesses
            let affine = graph.AsAffine(index(access), level)!.Value
            let offset = graph.SplitConstant(affine.Offset)
            orderby offset.Constant
            group (Node: access, offset.Constant) by (Array: array(access), affine.Stride, offset.Symbolic);

        List<Stream> streams = [];
        foreach (var together in located)
        {
            for (var rest = together.ToList(); rest.Count > 0; rest.RemoveRange(0, streams[streams.Count - 1].Members.Length))
            {
                long first = rest[0].Constant;
                streams.Add(new Stream(together.Key.Stride, graph.Offset(together.Key.Symbolic, (int)first), [
                    .. rest.TakeWhile(access => access.Constant - first <= farthest * together.Key.Stride).Select(access => (access.Node, (int)(access.Constant - first)))]));
            }
        }

        return streams;
    }
}
