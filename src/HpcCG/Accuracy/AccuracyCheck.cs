using HpcCG.Evaluation;

namespace HpcCG.Accuracy;

/// <summary>What the curvature around a point says of it.</summary>
internal enum Assessment
{
    /// <summary>The minimum is still some way off.</summary>
    Inaccurate,

    /// <summary>The variables have about five digits, but f could be measurably lower.</summary>
    Close,

    /// <summary>Rounding hides whatever fall in f is left.</summary>
    AtRoundingLimit,

    /// <summary>The variables are accurate, but the gradient may be too rough to trust, as at a kink.</summary>
    Accurate,

    /// <summary>The variables are accurate, and f cannot be measurably lower.</summary>
    Exact,
}

/// <summary>
/// Judges a point by the step to the minimum that its curvature predicts. Each variable's step is compared with its own
/// size, and each fall in f with f, so the judgement does not depend on units.
/// </summary>
internal abstract unsafe class AccuracyCheck(Prober prober)
{
    protected const double CloseStep = 1e-5;

    /// <summary>A variable that changes f by less than this fraction, over its own size, has no effect.</summary>
    public const double NoEffect = 1e-13;

    /// <summary>A variable that has no effect, if <see cref="TryEscape"/> found one.</summary>
    public int? FlatVariable { get; protected set; }

    protected Prober Prober => prober;

    protected int Length => prober.Engine.Length;

    protected long Dimension => prober.Engine.Dimension;

    protected Ranks Ranks => prober.Engine.Ranks;

    protected double* X => prober.X;

    protected double* G => prober.Engine.G;

    /// <summary>The largest H[i, i] x[i]^2. Rounding x moves f by a tiny fraction of this, even where f is zero.</summary>
    protected double Stiffness { get; set; }

    /// <summary>The largest of the inaccurate variables that have shrunk far below the start.</summary>
    protected double LargestVanishing { get; set; }

    /// <summary>A fall in f that does not matter, for one variable.</summary>
    protected double NegligibleFall => (1e-18 * Math.Abs(prober.Value) / Dimension) + (1e-24 * Stiffness);

    /// <summary>A fall in f that rounding would hide.</summary>
    protected double HiddenFall => (1e-12 * Math.Abs(prober.Value)) + (1e-24 * Stiffness);

    /// <summary>Forgets the storage of the last solve.</summary>
    public virtual void Reset() { }

    public abstract Assessment Assess();

    /// <summary>Looks for a way down from a saddle or a plateau.</summary>
    public abstract bool TryEscape();

    /// <summary>Looks for a better point along the predicted step.</summary>
    public virtual bool TryPredictedStep() => false;

    /// <summary>Tries the origin, if all of x has shrunk towards it.</summary>
    public bool TryOrigin()
    {
        double largest = Ranks.Max(Vectors.Hardware.MagnitudeOf(X, Length).Largest);
        LargestVanishing = largest <= 1e-4 * prober.Engine.StartSize ? largest : 0;
        return TryZeros();
    }

    /// <summary>A variable whose answer is zero never gets any digits right, so those that seem to be heading there are put there.</summary>
    public bool TryZeros()
    {
        if (LargestVanishing == 0)
        {
            return false;
        }

        Span<double> d = prober.D;
        for (int i = 0; i < Length; i++)
        {
            d[i] = Math.Abs(X[i]) <= 10 * LargestVanishing ? -X[i] : 0;
        }

        return prober.TryStep();
    }

    protected static Assessment Grade(bool isAccurate, bool isClose, bool isHidden) =>
        isAccurate ? (isHidden ? Assessment.Exact : Assessment.Accurate)
        : isHidden ? Assessment.AtRoundingLimit
        : isClose ? Assessment.Close
        : Assessment.Inaccurate;

    /// <summary>Notes an inaccurate variable.</summary>
    protected void NoteStep(int i, double step)
    {
        double size = Math.Abs(X[i]);
        if (size <= 1e-2 * prober.Engine.StartSize && step >= 1e-3 * size)
        {
            LargestVanishing = Math.Max(LargestVanishing, size);
        }
    }
}
