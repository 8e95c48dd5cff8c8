using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>The two forms of what differs from lane to lane: a vector, which numbers and conditions have, and a scalar for each lane, which all have.</summary>
internal sealed class LaneValues(Graph graph, LaneNodes lanes, LaneShapes shapes)
{
    private readonly Bounds bounds = new(graph, shapes.Locals.Contains);
    private readonly Dictionary<Node, Node> vectors = [];
    private readonly Dictionary<Node, Node[]> scalars = [];

    /// <summary>What must hold before the loop: an integer that steps through the lanes as doubles must not wrap.</summary>
    public IEnumerable<Node> Conditions => bounds.Conditions;

    public static bool HasVector(Node value) => value.Kind is Kind.Real or Kind.Bool;

    public Node VectorName(Node variable) => vectors.GetOrAdd(variable, () => lanes.NewVector(variable));

    public Node[] ScalarNames(Node variable) =>
        scalars.GetOrAdd(variable, () => [.. lanes.Each.Select(_ => graph.NewNameLike(variable))]);

    public Node InLane(Node value, int lane) =>
        !shapes.Varies(value) || value.Op == Op.Buffer ? value
        : value == shapes.Loop.Counter ? graph.Add(value, lanes.Offset(lane))
        : value.Op == Op.Variable ? ScalarNames(value)[lane]
        : graph.With(value, [.. value.Args.Select(arg => InLane(arg, lane))]);

    /// <summary>Of a variable, a constant, or a condition made of those.</summary>
    public Node Vector(Node value) =>
        !shapes.Varies(value) ? lanes.Broadcast(value)
        : value.Op == Op.Variable ? VectorName(value)
        : Operation(value) ?? lanes.Pack([.. lanes.Each.Select(lane => InLane(value, lane))]);

    /// <summary>The operation on vectors, or null if it has no such form.</summary>
    public Node? Operation(Node value)
    {
        switch (value.Op)
        {
            case Op.Variable when HasVector(value):
                return Vector(value);
            case Op.ToReal:
                return Steps(value[0]);
            case Op.Less or Op.LessOrEqual or Op.Equal when value[0].Kind == Kind.Int:
                return graph.Compare(value.Op, AsReals(value[0]), AsReals(value[1]));
            case Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate or Op.Function:
            case Op.Less
            or Op.LessOrEqual
            or Op.Equal
            or Op.Not
            or Op.And
            or Op.Or
            or Op.Select when value.Args.All(HasVector):
                return graph.With(value, [.. value.Args.Select(Vector)]);
            default:
                return null;
        }
    }

    private Node AsReals(Node integer) =>
        Steps(integer) ?? lanes.Pack([.. lanes.Each.Select(lane => graph.ToReal(InLane(integer, lane)))]);

    private Node? Steps(Node integer) =>
        integer.Kind != Kind.Int ? null
        : !shapes.Varies(integer) ? lanes.Broadcast(graph.ToReal(integer))
        : shapes.StrideOf(integer) is { } stride && bounds.RequireExact(integer, [shapes.Loop])
            ? lanes.Steps(integer, stride)
        : null;
}
