namespace HpcCG.Solving;

/// <summary>What a line-search method has done so far.</summary>
internal readonly record struct LoopState(
    MinimizeStatus Status,
    int Iterations,
    int Evaluations,
    double GradientNorm,
    bool HasMetKinks
);

/// <summary>Tells when a line-search method has stalled on kinks, so that slack variables should take over. It says so once in a solve.</summary>
internal struct KinkWatch
{
    /// <summary>A method may pass kinks on its way to a smooth minimum, so it gets this many iterations to halve its gradient.</summary>
    private const int Patience = 20;

    /// <summary>A search along a smooth line takes two or three evaluations. One that closes in on a kink takes dozens.</summary>
    private const int LongSearch = 8;

    /// <summary>With no other sign of kinks, it gets this many iterations.</summary>
    private const int LongPatience = 1000;

    private LoopState lastGain;

    /// <summary>Whether the objective has kinks that slacks can replace, and the method is the solver's to choose.</summary>
    public bool IsOn { get; private set; }

    public void Begin(bool isOn) => (IsOn, lastGain) = (isOn, new() { GradientNorm = double.PositiveInfinity });

    public bool HasStalled(LoopState now)
    {
        lastGain = now.GradientNorm <= lastGain.GradientNorm / 2 ? now : lastGain;
        long waited = now.Iterations - lastGain.Iterations;
        bool isAmongKinks = now.HasMetKinks || now.Evaluations - lastGain.Evaluations > LongSearch * waited;
        bool hasStalled =
            IsOn
            && now.Status switch
            {
                MinimizeStatus.LineSearchFailed => true,
                MinimizeStatus.RoundingLimit => now.HasMetKinks,
                MinimizeStatus.Running => waited >= (isAmongKinks ? Patience : LongPatience) + lastGain.Iterations,
                _ => false,
            };
        IsOn &= !hasStalled;
        return hasStalled;
    }
}
