namespace HpcCG.Workloads.Applications;

/// <summary>A problem of a kind that people bring, with its start, bounds and tolerance on the largest projected gradient.</summary>
public sealed record Application(string Name, IObjective Objective, double[] Start)
{
    public double[]? Lower { get; init; }

    public double[]? Upper { get; init; }

    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The data of a sparse logistic regression, for a library that takes only that.</summary>
    public SparseRows? SparseRows => (Objective as SparseLogistic)?.Rows;

    /// <summary>The same objective, with the gradient that was written by hand.</summary>
    public IObjective ByHand => new HandWritten(Objective);

    private sealed class HandWritten(IObjective objective) : IObjective
    {
        private readonly IByHand byHand = (IByHand)objective;

        public double Value(ReadOnlySpan<double> x) => objective.Value(x);

        public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            gradient.Clear();
            return byHand.ByHand(x, gradient);
        }
    }
}
