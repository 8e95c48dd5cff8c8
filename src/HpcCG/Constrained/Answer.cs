using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>What is known of a point, in the user's units.</summary>
/// <param name="Value">f.</param>
/// <param name="Violation">The sum of the constraints' violations.</param>
/// <param name="IsFeasible">Whether that is negligible.</param>
/// <param name="GradientNorm">That of the Lagrangian, projected onto the bounds.</param>
internal readonly record struct Standing(double Value, double Violation, bool IsFeasible, double GradientNorm)
{
    /// <summary>Feasible points are compared by f, and come before the others, which are compared by their violations.</summary>
    public bool IsBetterThan(Standing other) =>
        IsFeasible != other.IsFeasible ? IsFeasible
        : IsFeasible ? Value <= other.Value
        : Violation <= other.Violation;
}

/// <summary>A point that a solve may return, in the user's units.</summary>
internal sealed unsafe class Answer(MatrixResources resources)
{
    /// <summary>A violation that is below this, both scaled and not, counts as none in a choice between points.</summary>
    private const double Negligible = 1e-8;

    private readonly VectorPool memory = new(resources);
    private (int Variables, int Rows) size;

    public double* X { get; private set; }

    /// <summary>With the signs that the user sees.</summary>
    public double* Multipliers { get; private set; }

    public Standing Standing { get; set; }

    /// <summary>It is then a point that any other is better than.</summary>
    public void Begin(int variables, int rows)
    {
        memory.Reclaim();
        size = (variables, rows);
        X = memory.Take(variables);
        Multipliers = memory.TakeCleared<double>(rows);
        Standing = new(double.NaN, double.PositiveInfinity, IsFeasible: false, double.NaN);
    }

    /// <summary>Takes a point of a scaled problem.</summary>
    /// <param name="problem">It gives the scales.</param>
    /// <param name="point">The point.</param>
    /// <param name="multipliers">Its multipliers.</param>
    /// <param name="gradient">That of the Lagrangian with them.</param>
    public void Take(ScaledProblem problem, Point point, double* multipliers, double* gradient)
    {
        Scales scales = problem.Scales;
        Elements.Copy(problem.InOwnUnits(point), X, problem.Variables);
        (double total, double largest) = (0, 0);
        for (int k = 0; k < problem.Rows; k++)
        {
            double violation = problem.IsInequality(k) ? Elements.Larger(0, -point.C[k]) : Math.Abs(point.C[k]);
            double own = violation == 0 ? 0 : violation / Math.Abs(scales.Rows[k]);
            (total, largest) = (total + own, Elements.Larger(largest, Elements.Larger(own, violation)));
            Multipliers[k] = 0 - (multipliers[k] * scales.Rows[k] / scales.Objective);
        }

        bool isFeasible = largest <= (scales.AreChosen ? Negligible : 0);
        Standing = new(point.F / scales.Objective, total, isFeasible, problem.ProjectedNorm(point, gradient));
    }

    public void CopyFrom(Answer other)
    {
        Elements.Copy(other.X, X, size.Variables);
        Elements.Copy(other.Multipliers, Multipliers, size.Rows);
        Standing = other.Standing;
    }
}
