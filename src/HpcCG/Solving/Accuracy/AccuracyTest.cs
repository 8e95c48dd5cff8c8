using HpcCG.Directions;
using HpcCG.Evaluation;
using HpcCG.Results;

namespace HpcCG.Accuracy;

/// <summary>
/// The stopping test of a solve that is given no tolerance. A small gradient only prompts it, since a gradient has units.
/// The default method may also be led off a saddle or a plateau. A method that was chosen by name takes only its own steps.
/// </summary>
internal sealed unsafe class AccuracyTest
{
    /// <summary>Leading the method stops after this many tests in a row have found f hardly lower.</summary>
    private const int MostFruitlessTests = 20;

    private readonly Prober prober;
    private readonly MethodChoice choice;
    private readonly AccuracyCheck check;
    private readonly ScaleEstimator estimator;
    private double lowestValue;
    private int fruitlessTests;
    private bool wasInaccurate;

    public AccuracyTest(SolveContext context, SolverLine line, MethodChoice choice, int dimension)
    {
        prober = new Prober(context, line);
        check =
            dimension <= DenseCheck.MostVariables && !context.Variables.Ranks.ArePartitioned
                ? new DenseCheck(prober)
                : new ProductCheck(prober, choice);
        estimator = new ScaleEstimator(prober);
        this.choice = choice;
    }

    public int? FlatVariable { get; private set; }

    /// <summary>What the last test left open.</summary>
    public Doubt Doubt { get; private set; }

    /// <summary>Whether further tests are unlikely to help.</summary>
    public bool IsExhausted => fruitlessTests > MostFruitlessTests;

    public void Begin()
    {
        prober.Reset();
        Doubt = default;
        check.Reset();
        estimator.Reset();
        wasInaccurate = false;
        fruitlessTests = 0;
        lowestValue = double.PositiveInfinity;
    }

    /// <summary>Rescales a run that is slow because its variables are in unequal units. Tells whether it overwrote the direction.</summary>
    public bool TryRescaleSlowRun(double value, double largestGradient, double noise)
    {
        SolveContext context = prober.Context;
        if (
            !choice.Current.CanRescale
            || context.Objective.Shape.Bands > 0
            || !estimator.IsWidelySpread(context.Engine.G)
        )
        {
            return false;
        }

        using Prober.Scope probing = prober.Begin(value, largestGradient, noise);
        double* scales = estimator.Estimate();
        choice.Current.TryRescale(scales is not null && estimator.IsWidelySpread(scales) ? scales : null);
        return true;
    }

    /// <summary>Measures the current point, has it judged, and acts on the verdict.</summary>
    /// <param name="value">f there.</param>
    /// <param name="largestGradient">The maximum norm of the gradient.</param>
    /// <param name="noise">A change in f that may be rounding.</param>
    /// <param name="isStuck">Whether the method can make no progress.</param>
    /// <param name="isRoundingPlausible">Whether a gradient that is not small may yet be all rounding.</param>
    public Outcome Run(
        double value,
        double largestGradient,
        double noise,
        bool isStuck,
        bool isRoundingPlausible = false
    )
    {
        using Prober.Scope probing = prober.Begin(value, largestGradient, noise);

        // Rounding can carry f up and down in a cycle, so only a new low is progress.
        fruitlessTests = value < lowestValue - (Tolerances.FruitfulFall * Math.Abs(value)) ? 0 : fruitlessTests + 1;
        lowestValue = Math.Min(lowestValue, value);
        FlatVariable = null;
        if (check.TryOrigin())
        {
            return Outcome.Polish;
        }

        PointFacts facts = new(check.AssessAfresh())
        {
            HasSmallGradient = prober.HasSmallGradient,
            IsStuck = isStuck,
            IsRoundingPlausible = isRoundingPlausible,
            HasWholeHessian = check is DenseCheck,
            IsDefaultMethod = choice.Current.IsDefault,
            IsExhausted = IsExhausted,
            WasInaccurate = wasInaccurate,
        };
        Outcome outcome = Act(AccuracyRules.Judge(facts));
        Doubt = check.DoubtAfter(isAccepted: outcome == Outcome.Accept);
        wasInaccurate |= outcome == Outcome.Reject && !isStuck && facts.Assessment == Assessment.Inaccurate;
        return outcome;
    }

    private Outcome Act(Verdict verdict)
    {
        bool Calls(Remedies remedy) => (verdict.Remedies & remedy) != 0;
        return Calls(Remedies.Zeros) && check.TryZeros() ? Outcome.Polish
            : Calls(Remedies.PredictedStep) && check.TryPredictedStep() ? Outcome.Move
            : Calls(Remedies.Escape) && TryEscape() ? Outcome.Move
            : Calls(Remedies.Rescale) && TryRescale() ? Outcome.Rescaled
            : verdict.Otherwise;
    }

    private bool TryEscape()
    {
        bool hasEscaped = check.TryEscape();
        FlatVariable = hasEscaped ? null : check.FlatVariable;
        return hasEscaped;
    }

    private bool TryRescale() => choice.Current.CanRescale && choice.Current.TryRescale(estimator.Estimate());
}
