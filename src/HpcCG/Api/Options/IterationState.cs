namespace HpcCG;

/// <summary>What a callback sees after an iteration.</summary>
public readonly ref struct IterationState
{
    /// <summary>The current point. Copy it to keep it.</summary>
    public ReadOnlySpan<double> X { get; internal init; }

    /// <summary>The value there.</summary>
    public double Value { get; internal init; }

    /// <summary>The norm of the gradient there.</summary>
    public double GradientNorm { get; internal init; }

    /// <summary>The step length that the search accepted.</summary>
    public double StepLength { get; internal init; }

    /// <summary>The number of steps taken.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The number of points evaluated.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>In a batch, the index of the problem that has just ended.</summary>
    public int Problem { get; internal init; }

    /// <summary>In a batch, how many problems have ended.</summary>
    public int Finished { get; internal init; }
}
