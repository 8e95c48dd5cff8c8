using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Estimates what code costs, in additions. An operation on a vector costs what one on a scalar does.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="tripsOf">How often a loop runs its body, as a real number.</param>
internal sealed class Work(Graph graph, Func<Loop, Node> tripsOf)
{
    /// <summary>For a loop whose length cannot be told beforehand.</summary>
    public const int GuessedTrips = 16;

    /// <summary>For each operation of a program, its gradient takes about as long as this many on one lane of a sweep.</summary>
    private const int GradientWork = 12;

    /// <summary>Setting a loop up, and the branch that is mispredicted at its end now and then.</summary>
    private const int LoopOverhead = 6;

    /// <summary>A load that overlaps part of the last store waits until that has reached the cache.</summary>
    private const int Stall = 40;

    /// <summary>The trips of each loop in a nest, from what is known before it. A range that moves with outer counters is taken at their middles.</summary>
    public static Dictionary<Node, Node> TripsIn(Graph graph, Loop nest)
    {
        HashSet<Node> inside = [.. Traversal.Written([nest])];
        Dictionary<Node, Node> middles = [];
        Dictionary<Node, Node> trips = [];
        foreach (For loop in nest.Flatten().OfType<For>())
        {
            Func<Node, Node> typical = Traversal.Substitution(graph, middles);
            (Node from, Node count) = (typical(loop.From), typical(graph.Subtract(loop.To, loop.From)));
            count = count.Names.Any(inside.Contains) ? graph.Int(GuessedTrips) : count;
            middles[loop.Counter] = graph.Add(from, graph.Quotient(count, graph.Int(2)));
            trips[loop.Counter] = graph.ToReal(graph.Larger(count, graph.Int(0)));
        }

        return trips;
    }

    /// <summary>The program, adding what its gradient will cost to the totals. The solver chooses its methods by that.</summary>
    public static Block Count(Graph graph, Block program)
    {
        Node total = graph.TotalAt(KernelContract.WorkTotal);
        Accumulate Add(Node work) => new(total, graph.Scale(GradientWork, work));
        return program.Replace(instruction =>
            instruction switch
            {
                For nest => [Add(OfScalars(graph, nest)), nest],
                Repeat loop =>
                [
                    loop with
                    {
                        Body = [Add(new Work(graph, _ => graph.Zero).Of(loop.Body)), .. Count(graph, loop.Body)],
                    },
                ],
                _ => null,
            }
        );
    }

    /// <summary>Whether vectors do most of a program's work, if all its loops are of some length.</summary>
    public static bool IsMostlyInLanes(Graph graph, Block program)
    {
        const double trips = 64;
        double Cost(Func<For, bool> runs) =>
            new Work(graph, loop => graph.Real(loop is For counted && (counted.IsRare || !runs(counted)) ? 0 : trips))
                .Of(program.Replace(i => i is Routine routine ? routine.Body : null))
                .Number;
        return Cost(loop => !loop.IsInLanes) < Cost(_ => true) / 2;
    }

    /// <summary>What a nest of either sweep costs, in the runtime's units.</summary>
    public static Node OfPart(Graph graph, Loop nest) => graph.Scale(GradientWork / 3, OfScalars(graph, nest));

    private static Node OfScalars(Graph graph, Loop nest)
    {
        Dictionary<Node, Node> trips = TripsIn(graph, nest);
        return new Work(graph, loop => trips.Find(loop.Key) ?? graph.Real(GuessedTrips)).Of([nest]);
    }

    public Node Of(IEnumerable<Instruction> block) => Of(block, _ => true);

    /// <summary>One iteration. What the loop does not change will be computed before it.</summary>
    public Node OfBody(Loop loop)
    {
        HashSet<Node> varying = [.. Traversal.Written([loop])];
        foreach (
            Let let in loop
                .Body.OfType<Let>()
                .Where(let => !Purity.MayFault(let.Value) && !let.Read().Any(varying.Contains))
        )
        {
            varying.Remove(let.Place);
        }

        return graph.Add(
            Of(loop.Body, node => Purity.MayFault(node) || node.Names.Any(varying.Contains)),
            graph.Real(Stall * loop.Body.Count(i => Overlaps(i, loop)))
        );
    }

    private Node Of(IEnumerable<Instruction> block, Func<Node, bool> counts)
    {
        Instruction[] own = [.. new Block(block).OutsideLoops()];
        double plain =
            Walk.Reachable(own.SelectMany(i => i.Inputs)).Where(counts).Sum(Of)
            + own.Sum(i =>
                i is Loop or Resize ? LoopOverhead
                : i is Assignment { IsToBuffer: true } ? (i is Accumulate ? 2 : 1)
                : 0
            );
        return graph.Add(
            graph.Total(own.OfType<Loop>().Select(loop => graph.Multiply(tripsOf(loop), OfBody(loop)))),
            graph.Real(Math.Round(plain, 1))
        );
    }

    private bool Overlaps(Instruction instruction, Loop loop) =>
        loop is For { IsInLanes: false }
        && instruction is Accumulate { IsToBuffer: true, Place: { IsVector: true } place }
        && Bounds.Stride(graph, place[1], loop.Key) is { IsConstant: true, Integer: 1 or -1 };

    private static double Of(Node node) =>
        node switch
        {
            { Args.Length: 0 }
            or { Op: Op.Lanes, Text: "Broadcast" or "Offset" }
            or { Op: Op.Likely or Op.AwayFromEnds } => 0,
            { Op: Op.Lanes, Text: "Pack" or "PairField" } => node.Args.Length - (node.Text == "Pack" ? 1 : 3),
            { Op: Op.Lanes, Text: "Field" or "Woven" } => node.Args.Length,
            { Op: Op.Within } => 0.7,
            { Op: Op.Lanes, Text: "Sum" } => 3,
            { Op: Op.Divide } or { Op: Op.Function, Text: "Sqrt" } => 6,
            _ when Purity.IsDear(node) => 30,
            _ when node.Kind != Kind.Real && !node.IsVector => 0.3,
            _ => 1,
        };
}
