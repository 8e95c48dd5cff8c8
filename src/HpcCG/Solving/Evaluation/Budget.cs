using System.Diagnostics;

namespace HpcCG.Evaluation;

/// <summary>The limits that are checked before each evaluation.</summary>
internal struct Budget(MinimizeOptions options)
{
    private readonly long started =
        options.TimeLimit >= TimeSpan.Zero ? options.StartedAt ?? Stopwatch.GetTimestamp() : 0;

    public int Evaluations { get; set; }

    /// <summary>Why there may be no further evaluation, or <see cref="MinimizeStatus.Running"/>.</summary>
    public readonly MinimizeStatus Check() =>
        options.CancellationToken.IsCancellationRequested ? MinimizeStatus.Cancelled
        : Evaluations >= options.MaxEvaluations ? MinimizeStatus.EvaluationLimit
        : started != 0 && Stopwatch.GetElapsedTime(started) >= options.TimeLimit ? MinimizeStatus.TimeLimit
        : MinimizeStatus.Running;
}
