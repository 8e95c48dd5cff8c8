using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Judges whether a loop does better with its own iterations in the lanes than with whatever its inner loops can do.</summary>
internal sealed class LaneChoice(Graph graph, LaneNodes lanes, Trips trips, Usage usage)
{
    /// <summary>The two are compared with inner loops of this length, and with ones of a single vector.</summary>
    private const int Long = 64;

    /// <summary>The estimate is rough, so a nest that wins by less than this at either length may be tested when it runs.</summary>
    private const double ClearGain = 1.3;

    /// <summary>Then both forms are built in full, which only this much at the other length can pay for.</summary>
    private const double GainWorthATest = 1.7;

    /// <summary>True, false, or a test of the lengths of its inner loops.</summary>
    /// <param name="original">The loop.</param>
    /// <param name="scalar">The same, with its inner loops vectorised.</param>
    /// <param name="vectors">The same, in the lanes.</param>
    public Node When(Loop original, Loop scalar, For vectors)
    {
        HashSet<Node> sizes = Walk.Closure(
            original.Read(),
            name => usage.DefinitionOf(name)?.Names.Where(part => part.Kind == Kind.Int) ?? []
        );
        double[] gains =
        [
            .. new[] { lanes.Most, Long }
                .Select(length => Costs(scalar, vectors, key => Guess(key, length, sizes)))
                .Select(cost => cost.Scalar.Number / cost.Vectors.Number),
        ];
        if (gains.Min() > ClearGain || gains.Max() <= GainWorthATest)
        {
            return graph.Bool(gains.Min() > 1);
        }

        Dictionary<Node, Node> lengths = Work.TripsIn(graph, original);
        (Node inTurn, Node inLanes) = Costs(scalar, vectors, key => lengths.Find(key) ?? graph.Real(Work.GuessedTrips));
        return graph.Less(inLanes, inTurn);
    }

    public double CostIfLong(Block program) => Estimate(key => Guess(key, 4 * Long, [])).Of(program).Number;

    /// <summary>What the iterations of one vector cost, both ways.</summary>
    private (Node Scalar, Node Vectors) Costs(Loop scalar, For vectors, Func<Node, Node> tripsOf) =>
        (graph.Scale(lanes.Most, Estimate(tripsOf).OfBody(scalar)), Estimate(tripsOf).OfBody(vectors));

    private Work Estimate(Func<Node, Node> tripsOf) => new(graph, loop => trips.Of(loop, tripsOf));

    /// <summary>An inner loop of the size of the outer one counts as long, since the whole nest is quick if it is not.</summary>
    private Node Guess(Node key, int length, HashSet<Node> outerSizes) =>
        graph.Real(
            usage.Mentions(key).FirstOrDefault() is For loop
                ? graph.Distance(loop.To, loop.From) ?? (loop.Read().Any(outerSizes.Contains) ? Long : length)
                : length
        );
}
