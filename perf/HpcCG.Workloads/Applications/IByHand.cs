namespace HpcCG.Workloads.Applications;

/// <summary>What a careful user writes for another library: a scalar gradient by hand.</summary>
internal interface IByHand
{
    /// <summary>Returns the value, and adds the gradient to a span that arrives cleared.</summary>
    double ByHand(ReadOnlySpan<double> x, Span<double> g);
}
