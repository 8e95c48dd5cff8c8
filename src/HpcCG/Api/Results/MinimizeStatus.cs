namespace HpcCG;

/// <summary>How a solve ended.</summary>
public enum MinimizeStatus
{
    /// <summary>It has not ended: a <see cref="Solver"/> is between steps.</summary>
    Running,

    /// <summary>The gradient met the tolerance; or, where none was given, the variables are accurate, unless the message says that this was not shown. Any constraints hold.</summary>
    Converged,

    /// <summary>The gradient is small and rounding hides any further progress, but the tolerance was not met.</summary>
    RoundingLimit,

    /// <summary><see cref="MinimizeOptions.MaxIterations"/> was reached.</summary>
    IterationLimit,

    /// <summary><see cref="MinimizeOptions.MaxEvaluations"/> was reached.</summary>
    EvaluationLimit,

    /// <summary><see cref="MinimizeOptions.TimeLimit"/> was reached.</summary>
    TimeLimit,

    /// <summary>The cancellation token was signalled.</summary>
    Cancelled,

    /// <summary>The callback returned false, or the caller's code threw.</summary>
    Stopped,

    /// <summary>The value or the gradient at the start is NaN or infinite. x is untouched.</summary>
    NonFiniteStart,

    /// <summary>The value falls without limit; or it only levels off, while a variable runs away.</summary>
    Unbounded,

    /// <summary>No lower point was found, although the gradient is not small; or the objective's own <c>Value</c> contradicts the answer.</summary>
    LineSearchFailed,

    /// <summary>The constraints are violated, and no nearby point violates them less. The message names the worst.</summary>
    Infeasible,
}
