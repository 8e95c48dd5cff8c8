namespace HpcCG.Constrained;

/// <summary>One run of the barrier method from a start: what it has tried, and how much more it may.</summary>
internal struct Attempt()
{
    /// <summary>How often a solve starts again, and how often one attempt forces a step past its filter.</summary>
    public const int MostRetries = 3;

    /// <summary>A method that has needed help this often is going round in circles.</summary>
    private const int MostRecoveries = 50;

    /// <summary>Newton's method would have tightened acceptable errors in this many steps, if rounding allowed.</summary>
    private const int MostWaits = 5;

    /// <summary>With more bounds that could go either way, the active set would take more factors to find than the barrier does.</summary>
    private const int MostUndecided = 16;

    /// <summary>Bounds that are undecided below this mu stay so.</summary>
    private const double LateMu = 1e-8;

    /// <summary>Above this, the barrier holds x too far from its bounds to tell which are active.</summary>
    private double finishMu = 5e-3;
    private int waits;
    private int recoveries;
    private int forcedSteps;

    /// <summary>The violation that the last restoration reached, until the barrier method has got well below it.</summary>
    public double Restored { get; set; } = double.PositiveInfinity;

    /// <summary>Whether it has reached a point whose errors are acceptable.</summary>
    public bool HasSettled { get; set; }

    public void NoteViolation(double violation) =>
        Restored = violation < 0.01 * Restored ? double.PositiveInfinity : Restored;

    /// <summary>Counts a step since an acceptable point was reached.</summary>
    public bool HasWaitedEnough() => ++waits >= MostWaits;

    public bool TryRecover() => ++recoveries <= MostRecoveries;

    public bool TryForce() => ++forcedSteps <= MostRetries;

    /// <summary>Whether a centred point should be handed to Newton's method on the active set. That happens once for each mu.</summary>
    public bool ShouldTryToFinish(BarrierMethod barrier)
    {
        if (barrier.Mu > finishMu || barrier.Barrier.Bounds.Count == 0)
        {
            return false;
        }

        finishMu = barrier.Mu / 2;
        return barrier.Mu < LateMu || barrier.Barrier.CountUndecided() <= MostUndecided;
    }
}
