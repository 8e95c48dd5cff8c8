using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;

namespace HpcCG.Evaluation;

/// <summary>
/// The sparse matrix of an objective that lists no entries: twice J'J for a fit, and else the Hessian. Whoever takes it
/// counts on one pattern. So at a point where that no longer holds, it gives the values of the last where it did.
/// </summary>
internal sealed unsafe class ProbedCurvature(SolveContext context)
{
    /// <summary>In gradients: a sweep of a Jacobian, a product of a closed form, and one of the careful program.</summary>
    private const double SweepCost = 2.5,
        ProductCost = 3,
        CarefulProductCost = 8;

    private readonly ProbedMatrix matrix = new(context.Matrices.Resources);
    private readonly PinnedList<double> weights = context.Matrices.Resources.NewList<double>();
    private readonly PointStamp stamp = new(context.Engine.Pass);
    private readonly JacobianProbe jacobian = new(context.Engine.Pass);
    private readonly HessianProbe hessian = new(context);
    private int solve;
    private bool hasPattern;
    private double refusedBudget;

    /// <summary>Of taking its values at a point.</summary>
    public double Cost => matrix.Sweeps * CostOfSweep;

    private bool IsFit => context.Objective.HasJacobian;

    private double CostOfSweep =>
        (Costs.Entry * context.Variables.Length)
        + (
            context.Objective.GradientCost
            * (
                IsFit
                    ? SweepCost
                    : Vector<double>.Count
                        * (context.Objective.Shape.HasCarefulProduct ? CarefulProductCost : ProductCost)
            )
        );

    /// <summary>A pattern that still holds is kept. After a refusal, only a budget several times as large is tried.</summary>
    public bool TryFindPattern(double budget)
    {
        if (solve != context.Engine.Pass.SolveNumber)
        {
            (solve, hasPattern, refusedBudget) = (context.Engine.Pass.SolveNumber, false, 0);
        }

        if (!hasPattern && budget >= 4 * refusedBudget)
        {
            hasPattern =
                matrix.TryFindPattern(Probe(), context.Variables.Length, budget / CostOfSweep) && TryEvaluate();
            refusedBudget = hasPattern ? 0 : budget;
        }

        return hasPattern;
    }

    public void AddTo(MatrixBuilder builder)
    {
        context.Engine.BeginPassAtPoint();
        hasPattern = stamp.IsCurrent || TryEvaluate();
        for (int row = 0; row < matrix.Rows; row++)
        {
            if (!IsFit)
            {
                AddUpToDiagonal(builder, row);
            }
            else if (!matrix[row].IsEmpty)
            {
                builder.AddOuterProduct(matrix[row], 2 * weights[row]);
            }
        }
    }

    private IProbedMatrix Probe()
    {
        jacobian.Host = context.Engine.BeginPassAtPoint();
        return IsFit ? jacobian : hessian;
    }

    private bool TryEvaluate()
    {
        if (!matrix.TryEvaluate(Probe()))
        {
            return false;
        }

        stamp.Renew();
        if (IsFit)
        {
            Jacobian recorded = context.Engine.Pass.Jacobian;
            recorded.FindWeights();
            weights.Count = 0;
            foreach (Jacobian.Row row in recorded.Rows)
            {
                weights.Add(Math.Max(row.Weight, 0));
            }
        }

        return true;
    }

    private void AddUpToDiagonal(MatrixBuilder builder, int row)
    {
        foreach ((int column, double value) in matrix[row])
        {
            if (column <= row)
            {
                builder.Add([new Entry(row, column, column == row ? value / 2 : value)]);
            }
        }
    }
}
