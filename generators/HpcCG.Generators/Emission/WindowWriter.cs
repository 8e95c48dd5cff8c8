using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>
/// An inner loop whose accesses slide by one element at each step, as a convolution's window does. Away from the edges,
/// one test before the loop stands for those of all its iterations.
/// </summary>
internal sealed class WindowWriter(ScalarWriter scalars, LaneAccessWriter lanes, VectorPlan plan, Width width)
{
    private readonly Graph graph = scalars.Graph;

    /// <summary>The loads and scatters of a flat loop that slide. There are none unless all that differ by lane do.</summary>
    public Node[] SlidingAccesses(LoopGroup group)
    {
        if (group is not { IsFlat: true, Loops.Length: 1 })
        {
            return [];
        }

        Node[] accesses =
        [
            .. plan.Lanes.Reachable(group.Terms).Intersect(group.Inside(group.Terms)).Where(DiffersByLane),
        ];
        return accesses.All(access => plan.Lanes.MaySlide(access, group.Level)) ? accesses : [];
    }

    /// <summary>Writes the loop twice: for when the accesses do slide, and for the edges.</summary>
    public void Write(LoopGroup group, Node[] accesses, Action inside, Action atEdges)
    {
        Loop loop = group.Loops[0];
        scalars.Code.Block(
            $"if ({scalars.Text(graph.Compare(Op.Less, loop.From, loop.To))})",
            () =>
                scalars.Branch(() =>
                {
                    Dictionary<Node, Node> starts = [];
                    string[] tests = [.. accesses.Select(access => Test(group, access, starts))];
                    scalars.Code.Block(
                        $"if ({string.Join(" && ", tests)})",
                        () => scalars.Branch(() => lanes.WithStarts(starts, inside))
                    );
                    scalars.Code.Else(() => scalars.Branch(atEdges));
                })
        );
    }

    private bool DiffersByLane(Node node) =>
        node.Op == Op.Scatter
            ? node[0].VariesWith(plan.Level)
            : node.VariesWith(plan.Level) && !plan.Lanes.IsOperation(node);

    /// <summary>Returns the test that the access slides within its array, and notes where each iteration then starts.</summary>
    private string Test(LoopGroup group, Node access, Dictionary<Node, Node> starts)
    {
        (Node index, Node isInSlice, Node array) = lanes.PartsOf(access);
        Node counter = graph.Index(group.Level);
        Loop loop = group.Loops[0];
        Node last = graph.Subtract(loop.To, graph.Int(1));
        Dictionary<Node, Node> Corner(Node row, Node step) =>
            new() { [graph.Index(plan.Level)] = row, [counter] = step };
        Corners corners = new(
            graph,
            Corner(lanes.FirstLane, loop.From),
            Corner(lanes.LastLane, loop.From),
            Corner(lanes.FirstLane, last),
            Corner(lanes.LastLane, last)
        );
        Node isConsecutive = lanes.IsConsecutive(corners, index, isInSlice);
        string start = scalars.Names.Fresh("start");
        string slide = scalars.Names.Fresh("slide");
        scalars.Scope(
            [isConsecutive, corners.At(0, index), corners.At(2, index)],
            () =>
            {
                scalars.Code.Line($"int {start} = {scalars.Text(corners.At(0, index))};");
                string length = scalars.Text(graph.Length(array));
                string range = $"{scalars.Text(loop.From)}, {scalars.Text(last)}";
                string direction =
                    $"Hpc::Data.Slide({length}, {start}, {scalars.Text(corners.At(2, index))}, {range}, {width.Count})";
                scalars.Code.Line(
                    $"int {slide} = {scalars.Get(isConsecutive).Within(Precedence.Sum)} ? {direction} : 0;"
                );
            }
        );
        Node moved = graph.Multiply(graph.Code(Kind.Int, "", slide), graph.Subtract(counter, loop.From));
        starts[access] = graph.Add(graph.Code(Kind.Int, "", start), moved);
        return $"{slide} != 0";
    }
}
