using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Loads and stores for the lanes. An access is uniform, consecutive, or else made lane by lane. A buffer that belongs
/// to one iteration holds a vector for each element.
/// </summary>
internal sealed class LaneMemory(Graph graph, LaneNodes lanes, LaneShapes shapes, LaneValues values)
{
    /// <summary>The vector that a load gives, or null if each lane must load its own.</summary>
    /// <param name="load">An element.</param>
    /// <param name="mask">The lanes that may read, or null for all. At least one may.</param>
    public Node? Load(Node load, Node? mask)
    {
        (Node array, Node index) = (load[0], load[1]);
        if (!load[2].IsTrue)
        {
            return IsPrivate(array) && !shapes.Varies(index) && !shapes.Varies(load[2]) ? LoadIfInRange(load) : null;
        }

        Node? stride = load.Kind == Kind.Real && !shapes.Varies(array) ? shapes.StrideOf(index) : null;

        // The runtime's buffers have margins, which hold the other lanes. The first of those may lie before the start.
        Node Whole(Node first) => mask is null ? lanes.Load(array, first) : lanes.Vector("LoadSigned", array, first);
        bool isSafe = mask is null || (array.Op == Op.Buffer && !graph.IsExternal(array));
        return IsPrivate(array) ? (shapes.Varies(index) ? null : lanes.Load(array, graph.Multiply(index, lanes.Count)))
            : stride is null ? null
            : stride.Is(1) ? (isSafe ? Whole(index) : lanes.Vector("LoadMasked", array, index, mask!))
            : stride.Is(-1) && isSafe ? lanes.Vector("Reverse", Whole(LastLane(index)))
            : null;
    }

    /// <summary>What one lane reads or writes.</summary>
    public Node InLane(Node element, int lane) =>
        IsPrivate(element[0])
            ? graph.With(
                element,
                [
                    element[0],
                    graph.Add(graph.Multiply(values.InLane(element[1], lane), lanes.Count), lanes.Offset(lane)),
                    .. element.Args.Skip(2).Select(test => values.InLane(test, lane)),
                ]
            )
            : values.InLane(element, lane);

    public Block Store(Assignment store, Node? mask)
    {
        Node value = values.Vector(store.Value);
        Node term = mask is null ? value : graph.Select(mask, value, lanes.Zero);
        Node? place = Load(store.Place, mask);
        Node Stored(Node old) =>
            store is Accumulate ? term
            : mask is null ? value
            : graph.Select(mask, value, old);
        return place switch
        {
            { Text: "Load" or "LoadSigned" } => [store with { Place = place, Value = Stored(place) }],
            { Text: "Reverse" } => [store with { Place = place[0], Value = lanes.Vector("Reverse", Stored(place)) }],
            { Text: "LoadMasked" } when store is Accumulate =>
            [
                new Effect(
                    graph.Lanes(
                        "AddWithin",
                        Kind.Effect,
                        isVector: false,
                        place[0],
                        graph.Length(graph.Array(Arrays.Point)),
                        place[1],
                        term
                    )
                ),
            ],
            _ when store is Accumulate && !shapes.Varies(store.Place) => [store with { Value = lanes.Sum(term) }],
            _ => [.. lanes.Each.SelectMany(lane => InTurn(store, lane, mask))],
        };
    }

    public Resize Resize(Resize resize) => IsPrivate(resize.Buffer) ? resize with { IsInLanes = true } : resize;

    private bool IsPrivate(Node array) => array.Op == Op.Buffer && shapes.Varies(array);

    /// <summary>Even an empty buffer has a first vector, in its margin.</summary>
    private Node LoadIfInRange(Node load) =>
        graph.Select(
            lanes.Broadcast(load[2]),
            lanes.Load(load[0], graph.Multiply(graph.Select(load[2], load[1], graph.Int(0)), lanes.Count)),
            lanes.Zero
        );

    private Node LastLane(Node index) => graph.Offset(graph.Subtract(index, lanes.Count), 1);

    private Block InTurn(Assignment store, int lane, Node? mask)
    {
        Block own = [store with { Place = InLane(store.Place, lane), Value = values.InLane(store.Value, lane) }];
        Node runs = graph.And(lanes.Exists(lane), mask is null ? graph.True : lanes.Lane(mask, lane));
        return runs.IsTrue ? own : [new Branch(runs, own, [])];
    }
}
