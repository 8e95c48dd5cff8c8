using HpcCG.Results;

namespace HpcCG.Ending;

/// <summary>What has been measured after a step.</summary>
internal readonly record struct StepFacts
{
    public bool IsUnbounded { get; init; }

    public bool MeetsTolerance { get; init; }

    /// <summary>Whether neither f nor the gradient has improved for too long.</summary>
    public bool HasStalled { get; init; }

    /// <summary>Whether the callback and the iteration limit allow another step.</summary>
    public bool MayGoOn { get; init; }
}

internal enum StepVerdict
{
    GoOn,
    Unbounded,
    TestSmallGradient,
    TestStuckPoint,
}

/// <summary>What has been measured where a method can make no progress.</summary>
/// <param name="Norm">The norm of the gradient.</param>
/// <param name="StartNorm">The same at the start.</param>
internal readonly record struct StuckFacts(double Norm, double StartNorm)
{
    /// <summary>What the last search ran into.</summary>
    public Cause SearchCause { get; init; }

    public bool IsGenerated { get; init; }

    public bool HasInfiniteSlope { get; init; }

    /// <summary>Whether the gradient jumps at the point.</summary>
    public bool IsOnKink { get; init; }

    public bool IsAtPole { get; init; }

    public bool IsStillAtStart { get; init; }

    /// <summary>Whether the method's own model of f leaves nothing that rounding would not hide.</summary>
    public bool HasModelSettled { get; init; }

    /// <summary>Whether f has clearly fallen since the method was last stuck.</summary>
    public bool HasProgressed { get; init; }

    /// <summary>Whether it has been rescaled when stuck before.</summary>
    public bool WasRescaled { get; init; }

    public bool HasGradientVanished => Norm <= Tolerances.VanishedGradient * StartNorm;

    /// <summary>A gradient that disagrees with f is wrong only if it was written by hand, and is more than rounding.</summary>
    public bool IsGradientSound => SearchCause != Cause.GradientDisagrees || IsGenerated || HasGradientVanished;

    public bool IsRoundingPlausible => HasGradientVanished || IsStillAtStart || HasModelSettled;
}

/// <summary>Decides from the facts alone whether a solve goes on, and if not, why.</summary>
internal static class EndingRules
{
    public static StepVerdict AfterStep(in StepFacts step) =>
        step switch
        {
            { IsUnbounded: true } => StepVerdict.Unbounded,
            { MeetsTolerance: true, HasStalled: false } => StepVerdict.TestSmallGradient,
            { HasStalled: true, MayGoOn: true } => StepVerdict.TestStuckPoint,
            _ => StepVerdict.GoOn,
        };

    /// <summary>The method's own state may be at fault, as when each first step is scaled from a last one that collapsed.</summary>
    public static bool IsWorthRetrying(in StuckFacts stuck, bool hasJustRescaled) =>
        stuck is { IsGradientSound: true, IsAtPole: false }
        && (
            hasJustRescaled
                ? stuck.HasProgressed || !stuck.WasRescaled
                : stuck.HasProgressed && stuck.Norm > Tolerances.SpentGradient * stuck.StartNorm
        );

    /// <summary>Whether f has fallen to where its last places would make it fall as far again.</summary>
    /// <param name="normRatio">The norm of the gradient, over that at the start.</param>
    /// <param name="sensitivity">The largest |g[i] x[i]|.</param>
    /// <param name="fall">The fall in f since the start.</param>
    /// <param name="growth">The size of x, over that of the start. Far out, the last places of x are large at no pole.</param>
    public static bool IsPole(double normRatio, double sensitivity, double fall, double growth) =>
        fall > 0
        && growth * Tolerances.PoleDistance < 1
        && normRatio >= Tolerances.PoleGradient
        && Tolerances.PoleDistance * sensitivity >= fall;

    /// <summary>Rounding is blamed only when the gradient has all but gone.</summary>
    public static (MinimizeStatus Status, Cause Cause) Failure(in StuckFacts stuck)
    {
        bool isSmall = stuck.Norm <= Math.Max(Tolerances.SmallGradient, Tolerances.ReducedGradient * stuck.StartNorm);
        return stuck switch
        {
            { IsAtPole: true } => (MinimizeStatus.Unbounded, Cause.Pole),
            { IsOnKink: true, HasInfiniteSlope: false } => (MinimizeStatus.LineSearchFailed, Cause.Kink),
            { IsGradientSound: true, SearchCause: not Cause.DomainEdge } when isSmall => (
                MinimizeStatus.RoundingLimit,
                Cause.Rounding
            ),
            { IsGenerated: true, HasInfiniteSlope: true } => (MinimizeStatus.LineSearchFailed, Cause.BadGradient),
            { IsGenerated: true, SearchCause: Cause.GradientDisagrees } => (
                MinimizeStatus.LineSearchFailed,
                Cause.None
            ),
            _ => (MinimizeStatus.LineSearchFailed, stuck.SearchCause),
        };
    }
}
