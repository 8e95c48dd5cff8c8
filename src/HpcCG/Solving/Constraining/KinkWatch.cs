namespace HpcCG.Solving;

/// <summary>Tells when a line-search method has stalled on kinks, so that slack variables should take over. It says so once in a solve.</summary>
internal struct KinkWatch
{
    /// <summary>A method may pass kinks on its way to a smooth minimum, so it gets this many more iterations, and as many again as it has had.</summary>
    private const int Patience = 20;

    private long lastIteration;

    /// <summary>Whether the objective has kinks that slacks can replace, and the method is the solver's to choose.</summary>
    public bool IsOn { get; private set; }

    public void Begin(bool isOn) => (IsOn, lastIteration) = (isOn, long.MaxValue);

    public bool HasStalled(MinimizeStatus status, int iteration, bool hasMetKinks)
    {
        lastIteration = hasMetKinks ? Math.Min(lastIteration, (2L * iteration) + Patience) : lastIteration;
        bool hasStalled =
            IsOn
            && (
                status == MinimizeStatus.LineSearchFailed
                || (hasMetKinks && status == MinimizeStatus.RoundingLimit)
                || (status == MinimizeStatus.Running && iteration >= lastIteration)
            );
        IsOn &= !hasStalled;
        return hasStalled;
    }
}
