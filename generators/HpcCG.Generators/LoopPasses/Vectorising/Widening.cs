using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Gives some names of a simplified program a vector in place of each number. Its loops, branches and indices stay as
/// they are, so the lanes stand for something other than iterations.
/// </summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="wide">The variables and buffers that are to hold vectors.</param>
internal class Widening(Graph graph, HashSet<Node> wide)
{
    private readonly LaneNodes lanes = new(graph, LaneNodes.Portable);
    private readonly Dictionary<Node, Node> vectors = [];

    protected Graph Graph => graph;

    public Block Run(Block program) =>
        [
            .. program.SelectMany(instruction =>
                instruction switch
                {
                    Assignment assignment when wide.Contains(assignment.Output) => Widen(assignment),
                    Resize resize when wide.Contains(resize.Buffer) => [resize with { IsInLanes = true }],
                    _ => [instruction.Map(Scalar, Run)],
                }
            ),
        ];

    protected virtual Block Widen(Assignment assignment) =>
        [assignment with { Place = Vector(assignment.Place), Value = Operation(assignment.Value) }];

    /// <summary>A value for a wide name. The printer puts any number that it reads in every lane.</summary>
    protected virtual Node Operation(Node value) => Vector(value);

    /// <summary>What an instruction that gives no vector reads.</summary>
    protected virtual Node Scalar(Node value) => Vector(value);

    protected bool IsWide(Node value) => wide.Contains(value.Op == Op.Load ? value[0] : value);

    /// <summary>The expression over the vectors.</summary>
    protected Node Vector(Node value) =>
        !value.Names.Any(wide.Contains) || value.Op == Op.Buffer ? value
        : value.Op == Op.Variable ? vectors.GetOrAdd(value, () => lanes.NewVector(value))
        : value.Op == Op.Load ? lanes.Load(value[0], graph.Multiply(value[1], lanes.Count))
        : graph.With(value, [.. value.Args.Select(Vector)]);
}
