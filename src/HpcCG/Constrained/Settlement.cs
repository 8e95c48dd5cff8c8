using HpcCG.LinearAlgebra;
using HpcCG.Results;

namespace HpcCG.Constrained;

/// <summary>Keeps the best point that has met the optimality conditions, while a method looks for a more accurate or a lower one.</summary>
internal sealed unsafe class Settlement(MatrixResources resources, ScaledProblem problem)
{
    /// <summary>The share by which two values of f may differ and still be those of one minimum.</summary>
    private const double Same = 1e-7;

    private readonly Answer kept = new(resources);
    private Errors errors;

    public bool HasPoint { get; private set; }

    /// <summary>How the solve ends, if it ends on that point.</summary>
    private Verdict Verdict =>
        !errors.AreBalanced ? new(MinimizeStatus.RoundingLimit, Cause.Degenerate)
        : kept.Standing.GradientNorm > problem.Functions.Options.GradientTolerance ? new(MinimizeStatus.RoundingLimit)
        : new(MinimizeStatus.Converged, errors.AreTight ? Cause.None : Cause.Rounding);

    public void Begin() => HasPoint = false;

    /// <summary>Whether a point is feasible and clearly lower than the one that is kept, if any is.</summary>
    public bool IsBeatenBy(Standing other) =>
        !HasPoint || (other.IsFeasible && other.Value < kept.Standing.Value - Margin);

    /// <summary>Keeps a point whose errors are acceptable, unless it has a lower or a more accurate one.</summary>
    public void Offer(Answer answer, Errors itsErrors)
    {
        answer.Standing = answer.Standing with { IsFeasible = true };
        bool isMoreAccurate =
            itsErrors.AreBalanced == errors.AreBalanced ? itsErrors.Dual <= errors.Dual : itsErrors.AreBalanced;
        if (IsBeatenBy(answer.Standing) || (isMoreAccurate && answer.Standing.Value <= kept.Standing.Value + Margin))
        {
            kept.Begin(problem.Variables, problem.Rows);
            kept.CopyFrom(answer);
            (errors, HasPoint) = (itsErrors, true);
        }
    }

    /// <summary>Ends on the point that is kept, unless the latest is better.</summary>
    /// <param name="latest">Receives that point.</param>
    /// <param name="otherwise">The ending if there is none.</param>
    public Verdict End(Answer latest, Verdict otherwise)
    {
        if (IsBeatenBy(latest.Standing))
        {
            return otherwise;
        }

        latest.CopyFrom(kept);
        return Verdict;
    }

    private double Margin => Same * (Math.Abs(kept.Standing.Value) + (1e-5 / problem.Scales.Objective));
}
