using HpcCG.CompilerServices;

namespace HpcCG.Preconditioning;

/// <summary>
/// Runs a solve in phases with the bands and without. An easy problem ends before they are tried. After that, each run is
/// followed by a short probe of the other way, and <see cref="PhaseRules"/> gives the next, longer run to the better.
/// </summary>
/// <param name="cost">The time of a preconditioned iteration, in plain ones.</param>
/// <param name="isRough">Whether the bands leave out couplings that may matter, so that they must first pass a short trial.</param>
internal struct PreconditionerPolicy(double cost, bool isRough)
{
    /// <summary>In the time of plain iterations.</summary>
    private const int FirstRunTime = 150;
    private const int Growth = 3;
    private const int ShortestPhase = 6;
    private const int TrialIterations = 3;

    private Phase phase = Phase.WarmUp;
    private int phaseStart;
    private int phaseLength = (int)Math.Ceiling(cost);

    private double runTime = FirstRunTime;
    private double fall;
    private double previousRate;
    private double firstGG;
    private int shortSteps;
    private bool isAfterWarmUp;

    public bool IsOn { get; private set; }

    /// <summary>Whether the bands are about to be used for the first time.</summary>
    public readonly bool IsFirstUse => IsOn && isAfterWarmUp;

    /// <summary>How many of a phase's last iterations measure its rate. The first ones are slowed by the restart.</summary>
    private readonly int MeasuredIterations =>
        Math.Max(1, phase == Phase.Probe ? phaseLength * 2 / 3 : phaseLength / 5);

    public void Observe(in StepProducts step)
    {
        isAfterWarmUp = false;
        int done = step.Iteration - phaseStart;
        if (done <= 0)
        {
            firstGG = step.GG;
            return;
        }

        // From the slopes, since the values may differ only by rounding.
        double lastFall = -0.5 * step.Alpha * (step.GD + step.PD);
        fall += done > phaseLength - MeasuredIterations ? lastFall : 0;
        shortSteps = IsOn && step.Alpha < PhaseRules.ShortStep ? shortSteps + 1 : 0;
        PhaseFacts facts = new(phase, IsOn, isRough)
        {
            IsOver = done >= phaseLength,
            LastFall = step.GG / step.PP,
            MeanFall = Math.Pow(step.GG / firstGG, 1.0 / done),
            ShortSteps = shortSteps,
            RateRatio = Rate / previousRate,
        };
        if (PhaseRules.Next(facts) is var (next, isOn))
        {
            Start(next, isOn, in step);
        }
    }

    /// <summary>Warms up for as long again, if the rules say so of the bands as they now are.</summary>
    public void Inspect(int iteration, double indefiniteShare)
    {
        if (PhaseRules.Waits(indefiniteShare, iteration / cost))
        {
            (phase, IsOn, phaseLength) = (Phase.WarmUp, false, iteration);
        }
    }

    private readonly double Rate => fall / (MeasuredIterations * (IsOn ? cost : 1));

    private void Start(Phase next, bool isOn, in StepProducts step)
    {
        previousRate = Rate;
        isAfterWarmUp = phase == Phase.WarmUp;
        (phase, IsOn) = (next, isOn);
        phaseStart = step.Iteration;
        phaseLength = LengthOfPhase();
        fall = 0;
        shortSteps = 0;
        firstGG = step.GG;
        runTime *= phase == Phase.Probe ? Growth : 1;
    }

    private readonly int LengthOfPhase() =>
        phase == Phase.Trial
            ? TrialIterations
            : (int)Math.Clamp(runTime * (phase == Phase.Probe ? 0.1 : 1) / (IsOn ? cost : 1), ShortestPhase, 1e9);
}
