namespace HpcCG.Ending;

/// <summary>Tells progress from rounding: how much f can be trusted, and whether the solve is still getting anywhere.</summary>
internal struct Progress(double startValue, double startNorm)
{
    /// <summary>The iterations without a gain that end a short run.</summary>
    private const int Patience = 30;

    /// <summary>Distrust allows for some roundings of the start's f, up to this fraction of the recent values.</summary>
    private const double MostInheritedNoise = 1e-6;

    private readonly double startSize = Math.Abs(startValue);
    private double typicalValue = Math.Abs(startValue);
    private double lowestValue = startValue;
    private double lowestNorm = startNorm;
    private double relativeNoise = Tolerances.ValueNoise;
    private double leastNoise;
    private (int Iteration, int Evaluations) lastGain;

    public double StartNorm { get; } = startNorm;

    /// <summary>A change in f below this may be rounding. Recent values count too, since f may be a difference of large terms.</summary>
    public readonly double Noise => Math.Max(leastNoise, relativeNoise * typicalValue);

    /// <summary>Takes f to be far noisier, once in a solve, and tells whether that is news.</summary>
    public bool DistrustValues()
    {
        bool isNews = relativeNoise == Tolerances.ValueNoise;
        relativeNoise = Tolerances.DistrustedValueNoise;
        leastNoise = Math.Max(
            leastNoise,
            Math.Min(10 * Tolerances.Rounding * startSize, MostInheritedNoise * Math.Max(1, typicalValue))
        );
        return isNews;
    }

    /// <summary>Learns from a search that failed. Near zero, f may carry the rounding of terms that were as large as its start.</summary>
    public void NoteScatter(double scatter)
    {
        if (scatter <= Tolerances.TermRounding * startSize)
        {
            leastNoise = Math.Max(leastNoise, 10 * scatter);
        }
    }

    /// <summary>Gives the method its full patience again.</summary>
    public void Restart(int iteration, int evaluations, double norm)
    {
        lowestNorm = norm;
        lastGain = (iteration, evaluations);
    }

    /// <summary>Notes an iteration, and tells whether neither f nor the gradient has improved for too long.</summary>
    public bool HasStalled(int iteration, int evaluations, double value, double norm, double leastGain)
    {
        typicalValue = Math.Max(Math.Abs(value), 0.5 * Math.Min(typicalValue, 1e6 * Math.Abs(value)));
        if (value < lowestValue - (leastGain * Math.Abs(lowestValue)))
        {
            lowestValue = value;
            lowestNorm = norm;
            lastGain = (iteration, evaluations);
        }
        else if (norm < 0.9 * lowestNorm)
        {
            lowestNorm = norm;
            lastGain = (iteration, evaluations);
        }

        // The gradient of a conjugate-gradient run wanders for longer, the longer the run.
        return iteration - lastGain.Iteration > Patience + (lastGain.Iteration / 4)
            || evaluations - lastGain.Evaluations > (10 * Patience) + (lastGain.Evaluations / 4);
    }
}
