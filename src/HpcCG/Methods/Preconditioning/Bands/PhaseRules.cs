namespace HpcCG.Preconditioning;

internal enum Phase
{
    WarmUp,
    Trial,
    Run,
    Probe,
}

/// <summary>What has been measured in a phase, after a step.</summary>
/// <param name="Phase">Its kind.</param>
/// <param name="IsOn">Whether it is preconditioned.</param>
/// <param name="IsRough">Whether the bands leave out couplings.</param>
internal readonly record struct PhaseFacts(Phase Phase, bool IsOn, bool IsRough)
{
    /// <summary>Whether it has had its planned iterations.</summary>
    public bool IsOver { get; init; }

    /// <summary>g.g after the last step, over g.g before it.</summary>
    public double LastFall { get; init; }

    /// <summary>The geometric mean of that over the phase.</summary>
    public double MeanFall { get; init; }

    /// <summary>The last preconditioned steps in a row that the search cut short.</summary>
    public int ShortSteps { get; init; }

    /// <summary>Its fall in f for a unit of time, over that of the phase before.</summary>
    public double RateRatio { get; init; }
}

/// <summary>Decides from the facts alone when the bands pay.</summary>
internal static class PhaseRules
{
    /// <summary>Bands that describe f give steps of about 1. Where it curves downwards, they give far shorter ones.</summary>
    public const double ShortStep = 0.15;

    private const int MostShortSteps = 3;

    /// <summary>At this fall of g.g in each step, a solve ends within some twenty, and a dearer step cannot gain much.</summary>
    private const double RapidFall = 0.2;

    /// <summary>At this mean fall it ends within a handful, even if one step raises the gradient.</summary>
    private const double HeadlongFall = 0.003;

    /// <summary>The search can cope with this share of pivots that had to be changed.</summary>
    private const double FewIndefinite = 0.01;

    /// <summary>In preconditioned iterations. To wait longer would cost more than to try.</summary>
    private const double LongestWait = 6;

    /// <summary>How far g.g must fall, on average, in each step of a trial.</summary>
    private const double ConvincingFall = 0.3;

    /// <summary>Where f curves downwards the bands are no guide, and lead some variables into worse valleys. That mostly soon passes.</summary>
    /// <param name="indefiniteShare">The share of the variables at which the bands are plainly indefinite.</param>
    /// <param name="time">The time so far, in preconditioned iterations.</param>
    public static bool Waits(double indefiniteShare, double time) =>
        indefiniteShare > FewIndefinite && time < LongestWait;

    /// <summary>The phase to start, or null to go on.</summary>
    public static (Phase Phase, bool IsOn)? Next(in PhaseFacts facts) =>
        facts switch
        {
            { ShortSteps: >= MostShortSteps, MeanFall: > ConvincingFall } => (Phase.Run, false),
            { Phase: Phase.Trial, MeanFall: > ConvincingFall } => (Phase.Run, false),
            { IsOver: false } => null,
            { Phase: not Phase.Trial } and ({ LastFall: <= RapidFall } or { MeanFall: <= HeadlongFall }) => null,
            { Phase: Phase.WarmUp } => (facts.IsRough ? Phase.Trial : Phase.Run, true),
            { Phase: Phase.Trial } => (Phase.Run, true),
            { Phase: Phase.Run } => (Phase.Probe, !facts.IsOn),

            // A probe comes later, when there is less left to fall, and a preconditioner's gain tends to grow.
            _ => (Phase.Run, facts.RateRatio > (facts.IsOn ? 0.5 : 1) ? facts.IsOn : !facts.IsOn),
        };
}
