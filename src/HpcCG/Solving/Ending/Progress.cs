using HpcCG.Evaluation;

namespace HpcCG.Ending;

/// <summary>Keeps what a solve has achieved so far, and measures against it whether the solve is still getting anywhere.</summary>
internal sealed class Progress(SolveContext context, SolverLine line, Iterate current)
{
    /// <summary>The iterations without a gain that end a short run.</summary>
    private const int Patience = 30;

    /// <summary>A gradient counts as a gain below this fraction of its least so far.</summary>
    private const double LowerNorm = 0.9;

    /// <summary>A search or two may take rounding for a kink.</summary>
    private const int KinksToBelieve = 3;

    private NoiseEstimate noise;
    private MissedSearches misses;
    private double startValue;
    private double startNorm;
    private double lowestValue;
    private double lowestNorm;
    private double valueWhenLastStuck;
    private (int Iteration, int Evaluations) lastGain;
    private int kinksMet;
    private bool isCreeping;

    /// <summary>A change in f below this may be rounding.</summary>
    public double Noise => noise.Size;

    /// <summary>Whether the method has been rescaled when it was stuck.</summary>
    public bool WasRescaled { get; set; }

    /// <summary>Whether f is as good as zero. A gradient by hand that is zero at the start counts too.</summary>
    public bool HasValueVanished =>
        Math.Abs(current.Value) <= Tolerances.VanishedValue * Math.Abs(startValue)
        && (current.Step.Iteration > 0 || (current.Norm == 0 && !context.Objective.IsGenerated));

    /// <summary>Whether several searches have ended on a kink.</summary>
    public bool HasMetKinks => kinksMet >= KinksToBelieve;

    private double UsualGain => HasMetKinks ? Tolerances.LeastGainAmongKinks : Tolerances.LeastGain;

    public void Begin()
    {
        noise = new NoiseEstimate(current.Value);
        startValue = lowestValue = valueWhenLastStuck = current.Value;
        startNorm = lowestNorm = current.Norm;
        lastGain = default;
        misses = default;
        kinksMet = 0;
        isCreeping = WasRescaled = false;
    }

    /// <inheritdoc cref="NoiseEstimate.Distrust"/>
    public bool DistrustValues() => noise.Distrust();

    /// <summary>With a small gradient, searches that miss their conditions can creep on through rounding for ever.</summary>
    public void NoteMissedSearch(bool hasMetKink)
    {
        noise.NoteScatter(line.Scatter);
        kinksMet += hasMetKink ? 1 : 0;
        isCreeping = current.Norm <= Tolerances.SmallGradient;
        misses = isCreeping ? misses.Add(current.Norm) : misses;
    }

    public void EndStep() => isCreeping = false;

    /// <summary>Gives the method its full patience again.</summary>
    public void Restart()
    {
        lowestNorm = current.Norm;
        lastGain = (current.Step.Iteration, line.Evaluations);
    }

    /// <summary>Notes an iteration, and tells whether neither f nor the gradient has improved for too long.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool HasStalled()
    {
        noise.NoteValue(current.Value);
        double leastGain = isCreeping ? Tolerances.LeastGainAfterMiss : UsualGain;
        bool isLower = current.Value < lowestValue - (leastGain * Math.Abs(lowestValue));
        if (isLower)
        {
            lowestValue = current.Value;
            misses = default;
        }

        if (isLower || current.Norm < LowerNorm * lowestNorm)
        {
            Restart();
        }

        // The gradient of a conjugate-gradient run wanders for longer, the longer the run.
        return current.Step.Iteration - lastGain.Iteration > Patience + (lastGain.Iteration / 4)
            || line.Evaluations - lastGain.Evaluations > (10 * Patience) + (lastGain.Evaluations / 4)
            || misses.AreTooMany;
    }

    /// <summary>Notes that the method is stuck.</summary>
    public StuckFacts MeasureStuckPoint()
    {
        double fall = valueWhenLastStuck - current.Value;
        valueWhenLastStuck = current.Value;
        misses = default;
        return new(current.Norm, startNorm)
        {
            SearchCause = line.Cause,
            IsGenerated = context.Objective.IsGenerated,
            HasInfiniteSlope = current.LargestGradient >= Tolerances.InfiniteSlope,
            IsStillAtStart = current.Value >= startValue - Noise,
            HasProgressed = fall > Math.Max(Tolerances.ClearOfNoise * Noise, UsualGain * Math.Abs(current.Value)),
            IsAtPole = IsAtPole(),
            WasRescaled = WasRescaled,
        };
    }

    public unsafe bool IsAtPole()
    {
        Engine engine = context.Engine;
        engine.MoveToAcceptedPoint();
        (double sensitivity, double size) = (0, 0);
        for (int i = 0; i < context.Variables.Length; i++)
        {
            sensitivity = Math.Max(sensitivity, Math.Abs(engine.G[i] * engine.X[i]));
            size = Math.Max(size, Math.Abs(engine.X[i]));
        }

        Ranks ranks = context.Variables.Ranks;
        double growth = ranks.Max(size) / Math.Max(context.Variables.StartSize, 1);
        return EndingRules.IsPole(current.Norm / startNorm, ranks.Max(sensitivity), startValue - current.Value, growth);
    }
}
