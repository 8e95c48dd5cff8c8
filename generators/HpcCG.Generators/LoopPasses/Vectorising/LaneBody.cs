using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Rewrites a loop's body so that each lane runs one iteration. Inner loops run in step, and a branch on which the lanes
/// may differ runs both arms under a mask. Every value is given both its forms, and those that nothing uses are removed later.
/// </summary>
internal sealed class LaneBody
{
    private readonly Graph graph;
    private readonly LaneShapes shapes;
    private readonly LaneNodes lanes;
    private readonly LaneMemory memory;
    private readonly LaneRecords records;
    private readonly LanePairs pairs;
    private readonly LaneSums sums;

    public LaneBody(Graph graph, LaneNodes lanes, LaneShapes shapes, LaneSums sums)
    {
        this.graph = graph;
        this.shapes = shapes;
        this.sums = sums;
        this.lanes = lanes;
        Values = new LaneValues(graph, lanes, shapes);
        memory = new LaneMemory(graph, lanes, shapes, Values);
        records = new LaneRecords(graph, lanes, shapes, Values);
        pairs = new LanePairs(graph, lanes, shapes, Values);
    }

    public LaneValues Values { get; }

    /// <param name="block">Part of the body.</param>
    /// <param name="mask">The lanes that run it, of which there is at least one; or null for all.</param>
    public Block Of(Block block, Node? mask) => [.. block.SelectMany(instruction => Of(instruction, mask))];

    private Block Of(Instruction instruction, Node? mask) =>
        instruction switch
        {
            Branch branch when shapes.Varies(branch.Condition) =>
            [
                .. Arm(branch.Then, branch.Condition, mask),
                .. Arm(branch.Otherwise, graph.Not(branch.Condition), mask),
            ],
            Branch or Loop => [instruction.Map(same => same, inner => Of(inner, mask))],
            Resize resize => [memory.Resize(resize)],
            Check check when shapes.Varies(check.Condition) =>
            [
                .. lanes.Each.Select(lane => new Check(
                    graph.Or(graph.Not(Runs(mask, lane)), Values.InLane(check.Condition, lane))
                )),
            ],
            Leave leave =>
            [
                .. lanes
                    .Each.Select(lane => Values.InLane(leave.Unless, lane))
                    .Distinct()
                    .Select(test => new Leave(test)),
            ],
            Effect effect =>
            [
                effect.Map(
                    call =>
                        graph.With(
                            call,
                            [.. call.Args.Select(arg => arg == LaneNodes.Running(graph) ? lanes.Count : arg)]
                        ),
                    same => same
                ),
            ],
            Assignment { IsToBuffer: true } store
                when shapes.Outputs.Contains(store.Output) || shapes.Varies(store.Output) => Store(store, mask),
            Let let when shapes.Varies(let.Place) => Define(let, mask),
            Assignment write when shapes.Varies(write.Output) => Assign(write, IsMasked(write) ? mask : null),
            _ => [instruction with { }],
        };

    private Node Runs(Node? mask, int lane) => mask is null ? graph.True : lanes.Lane(mask, lane);

    private Block Arm(Block arm, Node condition, Node? outer)
    {
        Node both = outer is null ? Values.Vector(condition) : graph.And(outer, Values.Vector(condition));
        Node mask = graph.NewNameFor(both, "mask");

        // Arithmetic is harmless in any lane. What may fault or loop runs only if some lane would run it.
        bool isHarmless = arm.OutsideLoops()
            .All(i =>
                i is Assignment { IsToBuffer: false, Value: var value }
                && !Purity.MayFault(value)
                && !Purity.IsDear(value)
                && value.Op != Op.Span
            );
        Block body = Of(arm, mask);
        return [new Let(mask, both), .. isHarmless ? body : [new Branch(lanes.Any(mask), body, [])]];
    }

    /// <summary>A cell that lives only inside the innermost masked arm has nothing to keep in the other lanes.</summary>
    private bool IsMasked(Assignment write) =>
        shapes.Usage.Around(write).OfType<Branch>().FirstOrDefault(branch => shapes.Varies(branch.Condition))
            is { } masked
        && (shapes.Outputs.Contains(write.Place) || !shapes.Usage.IsLocal(write.Place, masked));

    private Block Store(Assignment store, Node? mask)
    {
        if (store is not Accumulate sum || sums.SharesOf(sum) is not { } shares)
        {
            return (mask is null ? records.Store(store) ?? pairs.Store(store) : null) ?? memory.Store(store, mask);
        }

        Node value = Values.Vector(sum.Value);
        return [new Accumulate(shares, mask is null ? value : graph.Select(mask, value, lanes.Zero))];
    }

    private Block Define(Let let, Node? mask)
    {
        Node[] scalars = Values.ScalarNames(let.Place);
        if (
            (
                let.Value.Op == Op.Load
                    ? memory.Load(let.Value, mask) ?? (mask is null ? records.Load(let) ?? pairs.Load(let) : null)
                    : Values.Operation(let.Value)
            ) is
            { } operation
        )
        {
            Node vector = Values.VectorName(let.Place);
            return
            [
                new Let(vector, operation),
                .. lanes.Each.Select(lane => new Let(scalars[lane], lanes.Lane(vector, lane))),
            ];
        }

        Node InLane(int lane) =>
            let.Value.Op == Op.Load ? memory.InLane(let.Value, lane) : Values.InLane(let.Value, lane);
        Block each =
        [
            .. lanes.Each.Select(lane => new Let(scalars[lane], graph.Guarded(InLane(lane), Runs(mask, lane)))),
        ];
        return LaneValues.HasVector(let.Place)
            ? [.. each, new Let(Values.VectorName(let.Place), lanes.Pack(scalars))]
            : each;
    }

    private Block Assign(Assignment write, Node? mask)
    {
        if (LaneValues.HasVector(write.Place))
        {
            (Node cell, Node value) = (Values.VectorName(write.Place), Values.Vector(write.Value));
            return
            [
                write with
                {
                    Place = cell,
                    Value = mask is null ? value : graph.Select(mask, value, write is Accumulate ? lanes.Zero : cell),
                },
            ];
        }

        return
        [
            .. from lane in lanes.Each
            let own = write with
            {
                Place = Values.ScalarNames(write.Place)[lane],
                Value = Values.InLane(write.Value, lane),
            }
            select mask is null ? (Instruction)own : new Branch(Runs(mask, lane), [own], []),
        ];
    }
}
