namespace HpcCG.Gradients;

/// <summary>An objective that may evaluate nearby points for its gradient, and so must be told the bounds.</summary>
internal interface IBoundedGradient
{
    /// <summary>Whether the gradient is taken by differences, and has about ten good digits.</summary>
    bool IsApproximate { get; }

    double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient, double[]? lower, double[]? upper);
}
