using HpcCG.Threading;

namespace HpcCG.Evaluation;

/// <summary>The limits that are checked before each evaluation.</summary>
internal struct Budget(int maxEvaluations, Deadline deadline)
{
    public int Evaluations { get; set; }

    /// <summary>Why there may be no further evaluation, or <see cref="MinimizeStatus.Running"/>.</summary>
    public readonly MinimizeStatus Check() =>
        deadline.IsCancelled ? MinimizeStatus.Cancelled
        : Evaluations >= maxEvaluations ? MinimizeStatus.EvaluationLimit
        : deadline.IsOverdue ? MinimizeStatus.TimeLimit
        : MinimizeStatus.Running;
}
