namespace HpcCG.Ending;

/// <summary>How much of a change in f may be rounding.</summary>
internal struct NoiseEstimate(double startValue)
{
    /// <summary>Distrust allows for some roundings of the start's f, up to this fraction of the recent values.</summary>
    private const double MostInheritedNoise = 1e-6;

    /// <summary>The ratio by which earlier values may exceed the latest and still count.</summary>
    private const double LongestMemory = 1e6;

    private readonly double startSize = Math.Abs(startValue);
    private double typicalValue = Math.Abs(startValue);
    private double relativeNoise = Tolerances.ValueNoise;
    private double leastNoise;

    public readonly double Size => Math.Max(leastNoise, relativeNoise * typicalValue);

    /// <summary>Recent values count too, since f may be a difference of large terms.</summary>
    public void NoteValue(double value) =>
        typicalValue = Math.Max(Math.Abs(value), 0.5 * Math.Min(typicalValue, LongestMemory * Math.Abs(value)));

    /// <summary>Takes f to be far noisier, once in a solve, and tells whether that is news.</summary>
    public bool Distrust()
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
}
