using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>
/// The corners of a range of one counter, or of a rectangle of two. If every test within an index comes out alike at all of
/// them, the index is affine between them. So its values there tell which elements it meets.
/// </summary>
internal sealed class Corners(Graph graph, params Dictionary<Node, Node>[] counters)
{
    private readonly Substitution[] corners = [.. counters.Select(values => new Substitution(graph, values))];
    private readonly int levels = counters[0].Keys.Aggregate(0, (bits, counter) => bits | counter.Loops);

    public Node At(int corner, Node node) => corners[corner].Apply(node);

    /// <summary>The condition that the index is affine, and stays in its slice.</summary>
    public Node IsAffine(Node index, Node isInSlice)
    {
        bool Varies(Node node) => (node.Loops & levels) != 0;
        IEnumerable<Node> parts = Walk.Reachable([index, isInSlice], Varies).Where(Varies);
        return graph.All([.. parts.Select(KeepsItsBranch), At(0, isInSlice)]);
    }

    private Node KeepsItsBranch(Node part) =>
        part.Op switch
        {
            Op.Less => IsAlike(part),
            Op.InRange => graph.All(corners.Select(corner => corner.Apply(part))),
            Op.Remainder => IsAlike(graph.Subtract(part[0], part)),
            _ => graph.True,
        };

    private Node IsAlike(Node node) =>
        graph.All(corners.Skip(1).Select(corner => graph.Compare(Op.Equal, At(0, node), corner.Apply(node))));
}
