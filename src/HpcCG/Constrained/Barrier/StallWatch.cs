namespace HpcCG.Constrained;

/// <summary>Tells when a barrier method goes on taking steps that lead nowhere.</summary>
internal struct StallWatch
{
    /// <summary>Newton's method that has gained nothing in this many steps will not do so by itself.</summary>
    private const int Patience = 15;

    /// <summary>The share of a merit that counts as a gain.</summary>
    private const double Gain = 1e-4;

    /// <summary>A step that the search has cut to less than this share is no longer Newton's.</summary>
    private const double ShortStep = 1e-3;

    private Merit least;
    private double leastError;
    private int idleSteps;
    private int shortSteps;

    public readonly bool HasStalled => idleSteps >= Patience || shortSteps >= Patience;

    /// <summary>The merits of another mu, or of another phase, say nothing of this one.</summary>
    public void Begin() =>
        this = new() { least = new(double.PositiveInfinity, double.MaxValue), leastError = double.PositiveInfinity };

    /// <param name="merit">That of the new point.</param>
    /// <param name="error">Its error.</param>
    /// <param name="share">How much of the longest step that the bounds allowed was taken.</param>
    public void Note(Merit merit, double error, double share)
    {
        bool hasGained =
            merit.Violation < (1 - Gain) * least.Violation
            || merit.Value < least.Value - (Gain * Gain * (Math.Abs(least.Value) + Gain))
            || error < (1 - Gain) * leastError;
        least = new(Math.Min(least.Violation, merit.Violation), Math.Min(least.Value, merit.Value));
        leastError = Math.Min(leastError, error);
        idleSteps = hasGained ? 0 : idleSteps + 1;
        shortSteps = share < ShortStep ? shortSteps + 1 : 0;
    }
}
