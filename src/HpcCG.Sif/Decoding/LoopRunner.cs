using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>Runs a section's loops and its arithmetic on parameters, and hands on every other line.</summary>
internal sealed class LoopRunner(Parameters parameters)
{
    private int[] counters = [];
    private long steps;

    public Origin OriginOf(Card card, int slot = 0) => Origin.At(card.Line, slot, counters);

    public void Run(Section section, Action<Card> read) => Run(section.Body, read, 1);

    private void Run(List<Statement> body, Action<Card> read, long outerTrips)
    {
        foreach (Statement statement in body)
        {
            if (statement is Loop loop)
            {
                Run(loop, read, outerTrips);
            }
            else if (Parameters.IsAssignment((Card)statement))
            {
                parameters.Assign((Card)statement);
            }
            else
            {
                read((Card)statement);
            }
        }
    }

    private void Run(Loop loop, Action<Card> read, long outerTrips)
    {
        long first = parameters.Integer(loop, loop.First);
        long last = parameters.Integer(loop, loop.Last);
        int step = loop.Step is null ? 1 : parameters.Integer(loop, loop.Step);
        long trips =
            step != 0 ? Math.Max(0, (last - first + step) / step) : throw loop.Fault("the loop's step is zero");
        Charge(loop, trips, outerTrips);
        int[] outer = counters;
        for (long trip = 0; trip < trips; trip++)
        {
            counters = [.. outer, (int)(first + (trip * step))];
            parameters.Set(loop.Counter, counters[^1]);
            Run(loop.Body, read, outerTrips * trips);
        }

        counters = outer;
    }

    /// <summary>Before the loop runs, so that a refusal is quick.</summary>
    private void Charge(Loop loop, long trips, long outerTrips)
    {
        if (trips * outerTrips > SifLimits.Iterations)
        {
            throw loop.Fault(
                Invariant(
                    $"the loop over {loop.Counter} would run {trips * outerTrips:N0} times, and the limit is {SifLimits.Iterations:N0}"
                )
            );
        }

        steps += trips * (1 + loop.Body.Count);
        if (steps > SifLimits.Steps)
        {
            throw loop.Fault(Invariant($"the loops would run more than the limit of {SifLimits.Steps:N0} lines"));
        }
    }
}
