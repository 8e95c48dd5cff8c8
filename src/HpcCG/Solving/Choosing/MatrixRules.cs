namespace HpcCG.Choosing;

/// <summary>What a spell of preconditioning by the whole Hessian has cost and gained. Costs are counted ones.</summary>
/// <param name="Spent">What it has spent.</param>
/// <param name="Limit">What it may spend.</param>
/// <param name="Fall">g.g now, over g.g when the spell began.</param>
/// <param name="SpentBefore">What the iterations before the spell cost.</param>
internal readonly record struct SpellFacts(double Spent, double Limit, double Fall, double SpentBefore)
{
    /// <summary>The last steps in a row that were a tiny part of what the matrix asked for.</summary>
    public int ShortSteps { get; init; }

    /// <summary>Whether it has just found which bounds hold. The steps until then say little of the matrix.</summary>
    public bool HasSettledBounds { get; init; }
}

internal enum SpellVerdict
{
    GoOn,
    Renew,
    GiveUp,
}

/// <summary>Decides from the facts alone when the whole Hessian is worth trying, and when to give it up.</summary>
internal static class MatrixRules
{
    /// <summary>An easy problem ends, or shows that it will, before anything is spent on its Hessian.</summary>
    public const int FirstReview = 4;

    /// <summary>The gradients that a first factor may cost. Some ten factors then cost what a hard plain solve does.</summary>
    public const double GradientsForAFactor = 100;

    /// <summary>What it may cost besides for each level of the graph, since a plain iteration carries news across only one.</summary>
    public const double GradientsForEachLevel = 30;

    /// <summary>A good matrix gives steps of about 1. One this short shows that it has misjudged the curvature.</summary>
    public const double ShortStep = 1e-3;

    /// <summary>Enough for the matrix to have been made again several times.</summary>
    private const int MostShortSteps = 10;

    /// <summary>How far g.g falls in a typical solve.</summary>
    private const double WholeFall = 1e-14;

    /// <summary>A preconditioner that lowers g.g this far within its budget gets the same budget again.</summary>
    private const double ConvincingFall = 1e-4;

    /// <summary>Conjugate gradients speed up as they go, so only this share of what their present rate would take is counted on.</summary>
    private const double ShareOfForecast = 0.5;

    /// <summary>In runs as long as that so far. Where f is not convex, the gradient can stay level until shortly before the end.</summary>
    private const double FarthestForecast = 2;

    /// <summary>Whether a first review finds a run that will end within a few more iterations, at its rate so far.</summary>
    /// <param name="iteration">The iterations so far.</param>
    /// <param name="fall">g.g now, over g.g at the start.</param>
    public static bool IsEndingSoon(int iteration, double fall) =>
        iteration == FirstReview
        && fall < 1
        && iteration * ((Math.Log(WholeFall) / Math.Log(fall)) - 1) < 2 * FirstReview;

    /// <summary>A cautious guess at the iteration at which a run will end, from its rate since an earlier review.</summary>
    /// <param name="before">The iteration of that review, and g.g there.</param>
    /// <param name="now">The same now.</param>
    /// <param name="lastGG">g.g at the end, or null for that of a typical solve.</param>
    /// <param name="firstGG">g.g at the start.</param>
    public static double ForecastEnd(
        (int Iteration, double GG) before,
        (int Iteration, double GG) now,
        double? lastGG,
        double firstGG
    )
    {
        double left =
            now.GG < before.GG
                ? (now.Iteration - before.Iteration)
                    * Math.Log((lastGG ?? WholeFall * firstGG) / now.GG)
                    / Math.Log(now.GG / before.GG)
                : double.PositiveInfinity;
        return now.Iteration + Math.Clamp(ShareOfForecast * left, 0, FarthestForecast * now.Iteration);
    }

    /// <summary>The conjugate-gradient iterations that a matrix could save. A run that has outlasted its estimate may last as long again.</summary>
    public static double IterationsLeft(int iteration, double estimate, MethodKind plain) =>
        Math.Max(estimate - iteration, iteration) * (plain == MethodKind.ConjugateGradients ? 1 : 0.5);

    /// <summary>After a failure, so many that failures take a small share of the solve.</summary>
    public static double IterationsBeforeRetry(int iteration, double waste) => Math.Max(iteration, 3 * waste);

    /// <summary>Plain iterations that had made no headway in as long a time are no better bet.</summary>
    public static SpellVerdict Review(in SpellFacts spell) =>
        spell.ShortSteps >= MostShortSteps ? SpellVerdict.GiveUp
        : spell.HasSettledBounds ? SpellVerdict.Renew
        : spell.Spent <= spell.Limit ? SpellVerdict.GoOn
        : spell.Fall <= ConvincingFall || spell.Limit < spell.SpentBefore ? SpellVerdict.Renew
        : SpellVerdict.GiveUp;
}
