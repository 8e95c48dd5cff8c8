using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Accuracy;

/// <summary>What a solve with no tolerance should do with a point where it could end.</summary>
internal enum Verdict
{
    Accept,
    AcceptAtRoundingLimit,

    /// <summary>The line's last trial is a better point.</summary>
    Move,

    /// <summary>The line's last trial is the same point, with its vanishing variables set to zero.</summary>
    Polish,

    /// <summary>The method has been given the scale of each variable.</summary>
    Rescaled,
    Reject,
}

/// <summary>
/// The stopping test of a solve that is given no tolerance. A small gradient only prompts it, since a gradient has units.
/// The default method may also be led off a saddle or a plateau. A method that was chosen by name takes only its own steps.
/// </summary>
internal sealed unsafe class AccuracyTest
{
    /// <summary>The norm of the gradient below which a point is worth testing.</summary>
    public const double SmallGradient = 1e-6;

    /// <summary>Leading the method stops after this many tests in a row have found f hardly lower.</summary>
    private const int MostFruitlessTests = 20;

    private readonly Prober prober;
    private readonly MethodChoice choice;
    private readonly AccuracyCheck check;
    private readonly ScaleEstimator estimator;
    private double lowestValue;
    private int fruitlessTests;
    private int rejections;

    public AccuracyTest(Engine engine, SolverLine line, MethodChoice choice, int dimension)
    {
        prober = new Prober(engine, line);
        check =
            dimension <= DenseCheck.MostVariables && !engine.Ranks.ArePartitioned
                ? new DenseCheck(prober)
                : new DiagonalCheck(prober);
        estimator = new ScaleEstimator(prober);
        this.choice = choice;
    }

    public int? FlatVariable { get; private set; }

    /// <summary>Whether further tests are unlikely to help.</summary>
    public bool IsExhausted => fruitlessTests > MostFruitlessTests;

    public void Begin()
    {
        check.Reset();
        estimator.Reset();
        rejections = 0;
        fruitlessTests = 0;
        lowestValue = double.PositiveInfinity;
    }

    /// <summary>Rescales a run that is slow because its variables are in unequal units. Tells whether it overwrote the direction.</summary>
    public bool TryRescaleSlowRun(double value, double largestGradient, double noise)
    {
        Engine engine = prober.Engine;
        if (!choice.Current.CanRescale || engine.Shape.Bands > 0 || !estimator.IsWidelySpread(engine.G))
        {
            return false;
        }

        prober.Begin(value, largestGradient, noise);
        double* scales = estimator.Estimate();
        choice.Current.TryRescale(scales is not null && estimator.IsWidelySpread(scales) ? scales : null);
        return true;
    }

    /// <summary>Judges the current point.</summary>
    /// <param name="value">f there.</param>
    /// <param name="largestGradient">The maximum norm of the gradient.</param>
    /// <param name="noise">A change in f that may be rounding.</param>
    /// <param name="isStuck">Whether the method can make no progress.</param>
    /// <param name="isRoundingPlausible">Whether a gradient that is not small may yet be all rounding.</param>
    public Verdict Judge(
        double value,
        double largestGradient,
        double noise,
        bool isStuck,
        bool isRoundingPlausible = false
    )
    {
        prober.Begin(value, largestGradient, noise);

        // Rounding can carry f up and down in a cycle, so only a new low is progress.
        fruitlessTests = value < lowestValue - (1e-4 * Math.Abs(value)) ? 0 : fruitlessTests + 1;
        lowestValue = Math.Min(lowestValue, value);
        FlatVariable = null;
        bool mayLead = choice.Current.IsDefault && !IsExhausted;
        if (check.TryOrigin())
        {
            return Verdict.Polish;
        }

        Assessment assessment = check.Assess();
        bool isSmall = largestGradient <= SmallGradient;
        bool isAccurate = isSmall && assessment >= Assessment.Accurate;
        if (assessment < Assessment.Accurate && check.TryZeros())
        {
            return Verdict.Polish;
        }

        if (mayLead && (assessment < Assessment.Accurate || (isStuck && !isSmall)) && check.TryPredictedStep())
        {
            return Verdict.Move;
        }

        bool isAtLimit =
            isStuck
            && assessment switch
            {
                Assessment.Exact => isRoundingPlausible || (choice.Current.IsDefault && check is DenseCheck),
                Assessment.AtRoundingLimit => isRoundingPlausible || isSmall,
                Assessment.Close => isSmall,
                _ => false,
            };
        if (mayLead && (isAccurate || isStuck || check is DenseCheck))
        {
            if (check.TryEscape())
            {
                return Verdict.Move;
            }

            FlatVariable = check.FlatVariable;
        }

        return isAccurate ? Verdict.Accept
            : isAtLimit ? Verdict.AcceptAtRoundingLimit
            : TryRescale(isStuck || (assessment == Assessment.Inaccurate && ++rejections > 1)) ? Verdict.Rescaled
            : Verdict.Reject;
    }

    private bool TryRescale(bool isDue) =>
        isDue && !IsExhausted && choice.Current.CanRescale && choice.Current.TryRescale(estimator.Estimate());
}
