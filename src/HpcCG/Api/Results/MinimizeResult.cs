using HpcCG.Results;

namespace HpcCG;

/// <summary>The outcome of a solve. Its value and gradient norm are those of the point that it returned.</summary>
public readonly struct MinimizeResult
{
    /// <summary>How it ended.</summary>
    public MinimizeStatus Status { get; internal init; }

    /// <summary>Whether <see cref="Status"/> is <see cref="MinimizeStatus.Converged"/>.</summary>
    public bool Converged => Status == MinimizeStatus.Converged;

    /// <summary>The objective's value.</summary>
    public double Value { get; internal init; }

    /// <summary>The most by which a constraint is violated. Zero where there are none.</summary>
    public double Violation { get; internal init; }

    /// <summary>A multiplier for each constraint, in the order of the calls.</summary>
    public MultiplierList Multipliers => new(Store, StoreVersion);

    /// <summary>The norm of the gradient, projected onto any bounds. With constraints, it is that of the Lagrangian.</summary>
    public double GradientNorm { get; internal init; }

    /// <summary>The tolerance that was given, or else the norm at which the solve tests its accuracy. NaN if constraints leave it no such norm.</summary>
    public double GradientTolerance { get; internal init; }

    /// <summary>The steps taken.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The points at which the objective was evaluated, the start included.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>How many of the <see cref="Evaluations"/> took the gradient too. A backtracking search takes most values alone.</summary>
    public int GradientEvaluations => Evaluations - ValuesAlone;

    /// <summary>The searches that took their first step from higher derivatives along the line. Those are not counted as evaluations.</summary>
    public int CurvatureEvaluations { get; internal init; }

    /// <summary>The sweeps over the variables: for evaluations, directions, curvature and preconditioning.</summary>
    public long Passes { get; internal init; }

    /// <summary>The restarts that the restart rule asked for.</summary>
    public int Restarts { get; internal init; }

    /// <summary>The restarts forced by a direction that was not finite, was not downhill, or failed its search.</summary>
    public int Resets { get; internal init; }

    /// <summary>The method that ran. The default method reports the one that it chose.</summary>
    public string Method
    {
        get => field ?? "";
        internal init;
    }

    /// <summary>A sentence that says which method and preconditioner the solve ended with, and why.</summary>
    public string Explanation => Messages.Explain(this);

    /// <summary>Whether a preconditioner shaped any direction.</summary>
    public bool Preconditioned { get; internal init; }

    /// <summary>The width of the vectors used: 64 where there are none.</summary>
    public int VectorBits { get; internal init; }

    /// <summary>The most threads that a pass was shared among.</summary>
    public int Threads { get; internal init; }

    /// <summary>The ending in words, with its numbers and what to try. It is built when it is read.</summary>
    public string Message =>
        Messages.Describe(this)
        + Messages.Describe(Detail.Doubt)
        + Remark
        + (IsUnoptimised ? Messages.Unoptimised : "");

    /// <summary>A variable that has no effect on f where the solve ended, so that its value means nothing. Only the default tolerance looks for one.</summary>
    public int? UndeterminedVariable => Detail.Cause == Cause.Plateau ? Detail.Variable : null;

    internal TerminationDetail Detail { get; init; }

    internal MultiplierStore? Store { get; init; }

    internal int StoreVersion { get; init; }

    internal int ValuesAlone { get; init; }

    internal Reason Reason { get; init; }

    internal bool IsUnoptimised { get; init; }

    /// <summary>A further sentence for the message, with its leading space.</summary>
    internal string? Remark { get; init; }

    internal string? PreconditionerName { get; init; }

    /// <inheritdoc cref="Message"/>
    public override string ToString() => Message;

    /// <summary>The result of a problem in a batch that was never evaluated.</summary>
    internal static MinimizeResult NotBegun(MinimizeStatus status) =>
        new()
        {
            Status = status,
            Value = double.NaN,
            GradientNorm = double.NaN,
            Reason = Reason.NotBegun,
        };
}
