using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>What all lanes add to. Each keeps its own share, and the shares meet after the loop.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="lanes">The vectors.</param>
/// <param name="shapes">The loop.</param>
/// <param name="end">The first iteration that no vector runs.</param>
internal sealed class LaneSums(Graph graph, LaneNodes lanes, LaneShapes shapes, Node end)
{
    /// <summary>Each place that a stencil reaches beyond its first costs a shift and a register.</summary>
    private const int WidestStencil = 8;

    /// <summary>A larger table of shares would leave the cache.</summary>
    private const int MostShares = 1 << 16;

    private readonly Dictionary<(Node Buffer, Node First, Node Last), Node> shares = [];

    public Block Before { get; } = [];

    public Block After { get; } = [];

    /// <summary>What must hold before the loop.</summary>
    public List<Node> Conditions { get; } = [];

    public void AddVariable(Node cell, Node vector)
    {
        Before.Add(new Write(vector, lanes.Zero));
        After.Add(new Accumulate(cell, lanes.Sum(vector)));
    }

    /// <summary>The vector of shares for an element that is the same in all lanes. Null if its range is not known.</summary>
    public Node? SharesOf(Accumulate sum)
    {
        (Node buffer, Node index) = (sum.Place[0], sum.Place[1]);
        For[] nest = shapes.NestOf(sum);
        Bounds bounds = new(graph, shapes.Locals.Contains);
        bool isShared = !shapes.Varies(sum.Place) && shapes.Outputs.Contains(buffer);
        if (
            !isShared
            || !bounds.RequireExact(index, nest)
            || bounds.Lowest(index, nest) is not { } first
            || bounds.Highest(index, nest) is not { } last
        )
        {
            return null;
        }

        Conditions.AddRange(bounds.Conditions);
        Node table = shares.GetOrAdd(
            (buffer, first, last),
            () => NewTable(buffer, first, graph.Offset(graph.Subtract(last, first), 1))
        );
        return lanes.Load(table, graph.Multiply(graph.Subtract(index, first), lanes.Count));
    }

    /// <summary>
    /// Vectors that are added to neighbouring places overlap, and each would wait for the one before. So they are
    /// shifted into line and added once: each element gathers what is due to it.
    /// </summary>
    public Block GatherStencils(Block body)
    {
        IEnumerable<Accumulate[]> stencils = body.OfType<Accumulate>()
            .Where(sum =>
                sum.Place.Text == "Load"
                && shapes.Outputs.Contains(sum.Output)
                && shapes.StrideOf(sum.Place[1])?.Is(1) == true
            )
            .Where(sum => sum.Place[1].Names.Count(shapes.Locals.Contains) == 1)
            .GroupBy(
                sum => (sum.Output, graph.SplitConstant(sum.Place[1]).Symbolic),
                (_, same) => same.OrderBy(OffsetOf).ToArray()
            )
            .SelectMany(SplitAtGaps)
            .Where(sums => (long)OffsetOf(sums.Last()) - OffsetOf(sums[0]) is > 0 and <= WidestStencil);
        return stencils.ToList().Aggregate(body, (rest, sums) => [.. rest.Except(sums), .. Gather(sums)]);
    }

    /// <summary>Where the width of a grid is a constant, its rows differ only by their offsets too.</summary>
    private IEnumerable<Accumulate[]> SplitAtGaps(Accumulate[] sums)
    {
        int first = 0;
        for (int next = 1; next <= sums.Length; next++)
        {
            if (next == sums.Length || (long)OffsetOf(sums[next]) - OffsetOf(sums[next - 1]) > WidestStencil)
            {
                yield return [.. sums.Skip(first).Take(next - first)];
                first = next;
            }
        }
    }

    private int OffsetOf(Accumulate sum) => graph.SplitConstant(sum.Place[1]).Constant;

    private Block Gather(Accumulate[] sums)
    {
        Node Due(int offset) => graph.Total(sums.Where(sum => OffsetOf(sum) == offset).Select(sum => sum.Value));
        Block steps = [];
        Node total = Due(OffsetOf(sums.Last()));
        for (int offset = OffsetOf(sums.Last()) - 1; offset >= OffsetOf(sums[0]); offset--)
        {
            (Node carry, Node ahead, Node shifted) = (
                graph.NewNameFor(total, "carry"),
                graph.NewNameFor(total),
                graph.NewNameFor(total)
            );
            steps.AddRange([
                new Let(ahead, total),
                new Let(shifted, lanes.Vector("ShiftIn", carry, ahead)),
                new Write(carry, ahead),
            ]);
            total = graph.Add(Due(offset), shifted);
            Node beyond = graph
                .Offset(sums[0].Place[1], offset - OffsetOf(sums[0]))
                .Substitute(graph, shapes.Loop.Counter, end);
            Before.Add(new Write(carry, lanes.Zero));
            After.Add(new Accumulate(graph.At(sums[0].Output, beyond), lanes.Lane(carry, lanes.Most - 1)));
        }

        return [.. steps, new Accumulate(sums[0].Place, total)];
    }

    /// <summary>An element whose shares are all zero may be one that the loop never reached, and out of range.</summary>
    private Node NewTable(Node buffer, Node first, Node length)
    {
        Node table = graph.NewBuffer(graph.LabelOf(buffer) + "Shares", isActive: true);
        (Node k, Node total) = (graph.NewName("k", Kind.Int), graph.NewName("total", Kind.Real, isActive: true));
        Conditions.AddRange([graph.IsExact(length), graph.Less(length, graph.Int(MostShares))]);
        Before.Add(
            new Resize(table, graph.Int(0), graph.Larger(length, graph.Int(0)), Clears: true) { IsInLanes = true }
        );
        Block add =
        [
            new Let(total, lanes.Sum(lanes.Load(table, graph.Multiply(k, lanes.Count)))),
            new Branch(
                graph.Compare(Op.Equal, total, graph.Zero),
                [],
                [new Accumulate(graph.At(buffer, graph.Add(first, k)), total)]
            ),
        ];
        After.Add(new For(k, graph.Int(0), length, add, Site: null));
        return table;
    }
}
