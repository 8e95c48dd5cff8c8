using HpcCG.CompilerServices;

namespace HpcCG.Preconditioning;

/// <summary>
/// Decides when preconditioning pays. An easy problem ends before it is tried. After that, each long run with or without
/// it is followed by a short probe of the other way, and whichever lowered f more for its cost gets the next, longer run.
/// </summary>
/// <param name="cost">The time of a preconditioned iteration, in plain ones.</param>
/// <param name="isRough">Whether it leaves out couplings that may matter, so that it must first pass a short trial.</param>
internal struct PreconditionerPolicy(double cost, bool isRough)
{
    /// <summary>In the time of plain iterations.</summary>
    private const int FirstRunTime = 150;
    private const int Growth = 3;
    private const int ShortestPhase = 6;
    private const int TrialIterations = 3;

    /// <summary>How far g.g must fall, on average, in each step of the trial.</summary>
    private const double ConvincingFall = 0.3;

    private Phase phase = Phase.WarmUp;
    private int phaseStart;
    private int phaseLength = (int)Math.Ceiling(cost);
    private double runTime = FirstRunTime;
    private double fall;
    private double previousRate;
    private double firstGG;

    private enum Phase
    {
        WarmUp,
        Trial,
        Run,
        Probe,
    }

    public bool IsOn { get; private set; }

    /// <summary>How many of a phase's last iterations measure its rate. The first ones are slowed by the restart.</summary>
    private readonly int MeasuredIterations =>
        Math.Max(1, phase == Phase.Probe ? phaseLength * 2 / 3 : phaseLength / 5);

    public void Observe(in StepProducts step)
    {
        int done = step.Iteration - phaseStart;
        if (done > phaseLength - MeasuredIterations)
        {
            // From the slopes, since the values may differ only by rounding.
            fall -= 0.5 * step.Alpha * (step.GD + step.PD);
        }

        bool hasFailedTrial = phase == Phase.Trial && step.GG > firstGG * Math.Pow(ConvincingFall, done);
        if (done >= phaseLength || hasFailedTrial)
        {
            StartNextPhase(in step, hasFailedTrial);
        }
    }

    private void StartNextPhase(in StepProducts step, bool hasFailedTrial)
    {
        double rate = fall / (MeasuredIterations * (IsOn ? cost : 1));
        (phase, IsOn) = NextPhase(hasFailedTrial, rate);
        phaseStart = step.Iteration;
        phaseLength = LengthOfPhase();
        fall = 0;
        previousRate = rate;
        firstGG = step.GG;
        runTime *= phase == Phase.Probe ? Growth : 1;
    }

    // A probe comes later, when there is less left to fall, and a preconditioner's gain tends to grow.
    private readonly (Phase Phase, bool IsOn) NextPhase(bool hasFailedTrial, double rate) =>
        phase switch
        {
            Phase.WarmUp => (isRough ? Phase.Trial : Phase.Run, true),
            Phase.Trial => (Phase.Run, !hasFailedTrial),
            Phase.Run => (Phase.Probe, !IsOn),
            _ => (Phase.Run, rate > previousRate * (IsOn ? 0.5 : 1) ? IsOn : !IsOn),
        };

    private readonly int LengthOfPhase() =>
        phase == Phase.Trial
            ? TrialIterations
            : (int)Math.Clamp(runTime * (phase == Phase.Probe ? 0.1 : 1) / (IsOn ? cost : 1), ShortestPhase, 1e9);
}
