using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>The operations that make, move and take apart vectors. A condition is a mask.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="most">What differs from lane to lane and has no vector form is written out for this many.</param>
internal sealed class LaneNodes(Graph graph, int most)
{
    /// <summary>For the machine's ordinary vectors. One of two elements repeats its lanes.</summary>
    public const int Portable = 4;

    /// <summary>For vectors of 512 bits.</summary>
    public const int Widest = 8;

    public int Most => most;

    public IEnumerable<int> Each => Enumerable.Range(0, most);

    /// <summary>How many iterations a call is made for at once: one, or all lanes. A buffer of theirs then holds that many of each element.</summary>
    public static Node Running(Graph graph) => graph.Lanes("Running", Kind.Int, isVector: false);

    public Node Count => graph.Lanes("Count", Kind.Int, isVector: false);

    public Node AreUsable => graph.Lanes("AreUsable", Kind.Bool, isVector: false);

    public Node Zero => Broadcast(graph.Zero);

    public Node Offset(int lane) =>
        IsCertain(lane) ? graph.Int(lane) : graph.Lanes("Offset", Kind.Int, isVector: false, graph.Int(lane));

    /// <summary>Whether the lane is one of its own, and so must have its effects.</summary>
    public Node Exists(int lane) => IsCertain(lane) ? graph.True : graph.Less(graph.Int(2), Count);

    public Block IfExists(int lane, Instruction effect) =>
        IsCertain(lane) ? [effect] : [new Branch(Exists(lane), [effect], [])];

    public Node Broadcast(Node scalar) =>
        graph.Lanes(scalar.Kind == Kind.Bool ? "Mask" : "Broadcast", scalar.Kind, isVector: true, scalar);

    public Node Pack(Node[] scalars) => graph.Lanes("Pack", scalars[0].Kind, isVector: true, scalars);

    public Node Lane(Node vector, int lane) =>
        graph.Lanes(vector.Kind == Kind.Bool ? "IsSet" : "Lane", vector.Kind, isVector: false, vector, graph.Int(lane));

    /// <summary>An integer that goes up by a stride from lane to lane, as doubles.</summary>
    public Node Steps(Node first, Node stride) => Vector("Steps", first, stride);

    public Node Load(Node array, Node index) => Vector("Load", array, index);

    public Node Vector(string method, params Node[] args) => graph.Lanes(method, Kind.Real, isVector: true, args);

    public Node Sum(Node vector) => graph.Lanes("Sum", Kind.Real, isVector: false, vector);

    public Node Any(Node mask) => graph.Lanes("Any", Kind.Bool, isVector: false, mask);

    public Node NewVector(Node like) => graph.NewNameLike(like, variable => variable with { IsVector = true });

    private bool IsCertain(int lane) => lane < 2 || most == Widest;
}
