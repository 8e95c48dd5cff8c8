using System.Text.Json.Serialization;
using HpcCG.Results;

namespace HpcCG;

/// <summary>The outcome of a solve. Its value and gradient norm are those of the point that it returned.</summary>
/// <remarks>Its properties can be initialised so that System.Text.Json can read it back.</remarks>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly struct MinimizeResult
{
    /// <summary>How it ended.</summary>
    public MinimizeStatus Status { get; init; }

    /// <summary>Whether <see cref="Status"/> is <see cref="MinimizeStatus.Converged"/>.</summary>
    public bool Converged => Status == MinimizeStatus.Converged;

    /// <summary>The objective's value.</summary>
    public double Value { get; init; }

    /// <summary>The most by which a constraint is violated. Zero where there are none.</summary>
    public double Violation { get; init; }

    /// <summary>A multiplier for each constraint, in the order of the calls.</summary>
    public MultiplierList Multipliers { get; init; }

    /// <summary>The norm of the gradient, projected onto any bounds. With constraints, it is that of the Lagrangian.</summary>
    public double GradientNorm { get; init; }

    /// <summary>The tolerance that was given, or else the norm at which the solve tests its accuracy. NaN if constraints leave it no such norm.</summary>
    public double GradientTolerance { get; init; }

    /// <summary>The steps taken.</summary>
    public int Iterations { get; init; }

    /// <summary>The points at which the objective was evaluated, the start included.</summary>
    public int Evaluations { get; init; }

    /// <summary>How many of the <see cref="Evaluations"/> took the gradient too. A backtracking search takes most values alone.</summary>
    public int GradientEvaluations { get; init; }

    /// <summary>The searches that took their first step from higher derivatives along the line. Those are not counted as evaluations.</summary>
    public int CurvatureEvaluations { get; init; }

    /// <summary>The sweeps over the variables: for evaluations, directions, curvature and preconditioning.</summary>
    public long Passes { get; init; }

    /// <summary>The restarts that the restart rule asked for.</summary>
    public int Restarts { get; init; }

    /// <summary>The restarts forced by a direction that was not finite, was not downhill, or failed its search.</summary>
    public int Resets { get; init; }

    /// <summary>The method that ran. The default method reports the one that it chose.</summary>
    public string Method
    {
        get => field ?? "";
        init;
    }

    /// <summary>A sentence that says which method and preconditioner the solve ended with, and why.</summary>
    public string Explanation
    {
        get => field ?? Messages.Explain(this);
        init;
    }

    /// <summary>Whether a preconditioner shaped any direction.</summary>
    public bool Preconditioned { get; init; }

    /// <summary>The width of the vectors used: 64 where there are none.</summary>
    public int VectorBits { get; init; }

    /// <summary>The most threads that a pass was shared among.</summary>
    public int Threads { get; init; }

    /// <summary>The ending in words, with its numbers and what to try. It is built when it is read.</summary>
    public string Message
    {
        get =>
            field
            ?? Messages.Describe(this)
                + Messages.DescribeDoubt(this)
                + Remark
                + (IsUnoptimised ? Messages.Unoptimised : "");
        init;
    }

    /// <summary>A variable that has no effect on f where the solve ended, so that its value means nothing. Only the default tolerance looks for one.</summary>
    public int? UndeterminedVariable
    {
        get => Detail.Cause == Cause.Plateau ? Detail.Variable : null;
        init => Detail = value is { } variable ? new(Cause.Plateau, variable) : default;
    }

    internal TerminationDetail Detail { get; init; }

    internal IReadOnlyList<string>? Names { get; init; }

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
