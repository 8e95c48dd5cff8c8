using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Turns a gradient's program into one that finds which variables each element of that gradient depends on: the pattern of
/// the Hessian. Beside each value it carries the number of a set of variables, which the runtime keeps. Zero is the empty set.
/// </summary>
internal sealed class Dependencies
{
    private readonly Graph graph;
    private readonly Lagrangian lagrangian;
    private readonly HashSet<Node> moving;
    private readonly Dictionary<Node, Node> sets = [];

    private Dependencies(Graph graph, Block program)
    {
        this.graph = graph;
        lagrangian = new Lagrangian(graph);
        moving = Activities.Moving(program, new Usage(graph, program));
        sets[graph.Gradient] = graph.ExternalBuffer("gradientSets", "pass.Lagrangian.Sets", isActive: false);
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program that adds a gradient, with its activities marked.</param>
    public static Block Run(Graph graph, Block program)
    {
        Dependencies pass = new(graph, program);
        return program.Rewrite(instruction =>
            instruction.Output == graph.Totals ? []
            : instruction.Output == graph.Gradient ? pass.Following(instruction)
            : [instruction, .. pass.Following(instruction)]
        );
    }

    private Block Following(Instruction instruction) =>
        instruction switch
        {
            Accumulate { Output.IsActive: true } sum =>
            [
                new Write(SetOf(sum.Place), Union(SetOf(sum.Place), SetOf(sum.Value))),
            ],
            Assignment { Output.IsActive: true } assignment =>
            [
                assignment with
                {
                    Place = SetOf(assignment.Place),
                    Value = SetOf(assignment.Value),
                },
            ],
            Resize { Buffer.IsActive: true } resize => [resize with { Buffer = SetOf(resize.Buffer) }],
            _ => [],
        };

    /// <summary>A choice that x makes takes both sets, so that the pattern holds at other points too.</summary>
    private Node SetOf(Node value) =>
        value switch
        {
            { IsActive: false } => graph.Zero,
            { Op: Op.Variable or Op.Buffer } => sets.GetOrAdd(value, () => NewSet(value)),
            _ when value.IsLoadOf(Arrays.Point) => graph.ToReal(graph.Offset(value[1], 1)),
            { Op: Op.Load } => graph.At(SetOf(value[0]), value[1]),
            { Op: Op.Select } when IsFixed(value[0]) => graph.Select(value[0], SetOf(value[1]), SetOf(value[2])),
            { Op: Op.Multiply } when IsDatum(value[0]) => UnlessZero(value[0], SetOf(value[1])),
            { Op: Op.Multiply } when IsDatum(value[1]) => UnlessZero(value[1], SetOf(value[0])),
            _ => value.Args.Select(SetOf).Aggregate(Union),
        };

    private Node NewSet(Node name) =>
        graph.NewNameLike(name, v => v with { Name = v.Name.Length > 0 ? v.Name + "Set" : "", IsActive = false });

    private bool IsFixed(Node value) => !value.Names.Any(moving.Contains);

    private bool IsDatum(Node factor) => !factor.IsConstant && IsFixed(factor);

    /// <summary>A sparse matrix is often stored in full.</summary>
    private Node UnlessZero(Node factor, Node set) =>
        graph.Select(graph.Compare(Op.Equal, factor, graph.Zero), graph.Zero, set);

    private Node Union(Node a, Node b) =>
        a.IsZero || a == b ? b
        : b.IsZero ? a
        : lagrangian.Call("Union", Kind.Real, a, b);
}
