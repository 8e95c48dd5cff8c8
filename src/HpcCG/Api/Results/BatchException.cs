namespace HpcCG;

/// <summary>The objective of one problem in a batch threw. Every problem before it is finished, and each result says whether it is.</summary>
public sealed class BatchException : Exception
{
    internal BatchException(int problem, Exception cause)
        : base($"Problem {problem} of the batch threw {cause.GetType().Name}: {cause.Message}", cause) =>
        Problem = problem;

    /// <summary>The index of the problem.</summary>
    public int Problem { get; }
}
