using HpcCG.Evaluation;
using HpcCG.Results;

namespace HpcCG.Accuracy;

/// <summary>
/// Judges a point by the step to the minimum that its curvature predicts. Each variable's step is compared with its own
/// size, and each fall in f with f, so the judgement does not depend on units.
/// </summary>
internal abstract unsafe class AccuracyCheck(Prober prober)
{
    private double worstStep;
    private Doubt longStep;
    private DoubtKind omission;

    /// <summary>A variable that has no effect, if <see cref="TryEscape"/> found one.</summary>
    public int? FlatVariable { get; protected set; }

    protected Prober Prober => prober;

    protected int Length => prober.Variables.Length;

    protected long Dimension => prober.Variables.Dimension;

    protected Ranks Ranks => prober.Variables.Ranks;

    protected double* X => prober.X;

    protected double* G => prober.Engine.G;

    /// <summary>The largest H[i, i] x[i]^2. Rounding x moves f by a tiny fraction of this, even where f is zero.</summary>
    protected double Stiffness { get; set; }

    /// <summary>The largest of the inaccurate variables that have shrunk far below the start.</summary>
    protected double LargestVanishing { get; set; }

    /// <summary>A fall in f that does not matter, for one variable.</summary>
    protected double NegligibleFall =>
        (Tolerances.NegligibleFall * Math.Abs(prober.Value) / Dimension) + (Tolerances.StiffnessFall * Stiffness);

    /// <summary>A fall in f that rounding would hide.</summary>
    protected double HiddenFall =>
        (Tolerances.HiddenFall * Math.Abs(prober.Value)) + (Tolerances.StiffnessFall * Stiffness);

    /// <summary>Forgets the storage of the last solve.</summary>
    public virtual void Reset() { }

    public Assessment AssessAfresh()
    {
        longStep = default;
        omission = DoubtKind.None;
        worstStep = Tolerances.CloseStep;
        return Assess();
    }

    /// <summary>What the last assessment left open. A step that only an early probe found long is none, once the point is accepted.</summary>
    public Doubt DoubtAfter(bool isAccepted) =>
        isAccepted || longStep.Kind == DoubtKind.None ? new Doubt(omission) : longStep;

    /// <summary>Looks for a way down from a saddle or a plateau.</summary>
    public abstract bool TryEscape();

    /// <summary>Looks for a better point along the predicted step.</summary>
    public virtual bool TryPredictedStep() => false;

    /// <summary>Tries the origin, if all of x has shrunk towards it.</summary>
    public bool TryOrigin()
    {
        double largest = Prober.Engine.Largest(X);
        LargestVanishing = largest <= Tolerances.VanishedPoint * prober.Variables.StartSize ? largest : 0;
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

    protected abstract Assessment Assess();

    protected static Assessment Grade(bool isAccurate, bool isClose, bool isHidden) =>
        isAccurate ? (isHidden ? Assessment.Exact : Assessment.Accurate)
        : isHidden ? Assessment.AtRoundingLimit
        : isClose ? Assessment.Close
        : Assessment.Inaccurate;

    /// <summary>Notes that the assessment could not be completed.</summary>
    protected void NoteDoubt(DoubtKind kind) => omission = kind;

    /// <summary>Notes an inaccurate variable, with the size against which its step was judged.</summary>
    protected void NoteStep(int i, double step, double scale)
    {
        if (step > worstStep * scale && step <= float.MaxValue)
        {
            worstStep = step / scale;
            longStep = new Doubt(DoubtKind.LongStep, i, (float)step);
        }
        double size = Math.Abs(X[i]);
        if (size <= Tolerances.VanishingSize * prober.Variables.StartSize && step >= Tolerances.VanishingStep * size)
        {
            LargestVanishing = Math.Max(LargestVanishing, size);
        }
    }
}
