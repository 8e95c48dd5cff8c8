namespace HpcCG.Directions;

/// <summary>What a step from a factor of the Gauss-Newton matrix achieved.</summary>
/// <param name="Length">The multiple of the direction that the search took.</param>
/// <param name="Agreement">The fall in f, over the fall that the model promised for a whole step.</param>
/// <param name="RelativeFall">The fall in f, over f.</param>
internal readonly record struct ModelStepFacts(double Length, double Agreement, double RelativeFall);

/// <summary>Decides from the facts alone how much to damp a Gauss-Newton step, and when to keep its factor.</summary>
internal static class GaussNewtonRules
{
    /// <summary>Damping is a fraction of the diagonal. This much only keeps rounding from steering along a free translation or turn.</summary>
    public const double FirstDamping = 1e-10;

    /// <summary>A few hundred roundings. A long chain has true curvatures that are hardly more.</summary>
    public const double LeastDamping = 1e-13;

    /// <summary>The least that follows a poor step. Less would change only the very softest directions.</summary>
    private const double LeastFeltDamping = 1e-9;

    private const double Growth = 10;

    /// <summary>A few steps after f has stopped falling still add digits to x.</summary>
    public const int LevelStepsToSettle = 5;

    /// <summary>A method that converges takes some tens. Beyond this many, the model does not describe f.</summary>
    private const int MostFactors = 200;

    /// <summary>A step that the search cut shorter than this was not worth its direction.</summary>
    private const double ShortStep = 0.3;

    /// <summary>A step that lowers f by less than this fraction is near a minimum that is not zero (Fletcher and Xu, 1987).</summary>
    public const double SlightFall = 1e-3;

    /// <summary>The damping of the next factor, by the rule of Marquardt (1963).</summary>
    public static double NextDamping(double damping, in ModelStepFacts step) =>
        step.Length < 1 || step.Agreement < 0.25 ? Math.Max(LeastFeltDamping, Growth * damping)
        : step.Agreement > 0.75 ? Math.Max(LeastDamping, damping / Growth)
        : damping;

    /// <summary>
    /// Whether secant pairs may correct the last factor, in place of a new one. Farther from the answer they cannot:
    /// the stiff directions turn with x, and a factor that misjudges them allows only a tiny step.
    /// </summary>
    public static bool MayKeepFactor(in ModelStepFacts step, double slightFall) =>
        step.Length >= ShortStep && step.RelativeFall < slightFall;

    /// <summary>Whether a kept factor still gains more for its cost than a new one did.</summary>
    /// <param name="gain">The logarithm of the ratio by which its last step reduced the fall that the model promises.</param>
    /// <param name="freshGain">The same for the step that followed the factorisation.</param>
    /// <param name="costRatio">The cost of an iteration that keeps the factor, over that of one that makes it.</param>
    public static bool IsKeepingWorthwhile(double gain, double freshGain, double costRatio) =>
        gain > costRatio * Math.Max(freshGain, 0);

    /// <summary>Whether a step lowered f by no more than its last places.</summary>
    public static bool IsLevel(in ModelStepFacts step) => step.RelativeFall <= Tolerances.LeastGain;

    /// <summary>Once the damping outweighs the diagonal, a step is only the scaled gradient, at the price of a factor.</summary>
    public static bool HasFailed(double damping, int factors) => damping >= 1 || factors >= MostFactors;
}
