using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Loads or scatters that move through one array together, a constant distance apart.</summary>
/// <param name="Stride">The elements passed in one iteration.</param>
/// <param name="Start">The lowest index when the counter is zero.</param>
/// <param name="Members">Each load or scatter, and how far above the lowest index it is.</param>
internal sealed record AccessGroup(int Stride, Node Start, (Node Node, int Distance)[] Members)
{
    /// <summary>How many iterations ahead the farthest member lies.</summary>
    public int Reach => Members.Max(member => member.Distance) / Stride;

    /// <summary>The elements that one iteration touches, in whole strides.</summary>
    public int Width => (Reach + 1) * Stride;

    /// <summary>Sorts accesses into access groups. Those more than the given iterations apart stay separate.</summary>
    public static List<AccessGroup> Gather<TKey>(
        Graph graph,
        int level,
        IEnumerable<Node> accesses,
        Func<Node, TKey> array,
        Func<Node, Node> index,
        int farthest
    )
    {
        var located =
            from member in accesses
            let affine = graph.AsAffine(index(member), level)!.Value
            let offset = graph.SplitConstant(affine.Offset)
            orderby offset.Constant
            group (Node: member, offset.Constant) by (Array: array(member), affine.Stride, offset.Symbolic);

        List<AccessGroup> accessGroups = [];
        foreach (var together in located)
        {
            for (
                var rest = together.ToList();
                rest.Count > 0;
                rest.RemoveRange(0, accessGroups[accessGroups.Count - 1].Members.Length)
            )
            {
                long first = rest[0].Constant;
                accessGroups.Add(
                    new AccessGroup(
                        together.Key.Stride,
                        graph.Offset(together.Key.Symbolic, (int)first),
                        [
                            .. rest.TakeWhile(access => access.Constant - first <= farthest * together.Key.Stride)
                                .Select(access => (access.Node, (int)(access.Constant - first))),
                        ]
                    )
                );
            }
        }

        return accessGroups;
    }
}
