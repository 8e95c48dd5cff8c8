using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.Gradients;
using HpcCG.LinearAlgebra;

namespace HpcCG.Evaluation;

/// <summary>Hosts residuals that a delegate computes, and gives their Jacobian as a generated fit does.</summary>
internal sealed class ResidualHost(ResidualObjective objective) : ObjectiveHost
{
    private readonly ResidualPoint point = new();
    private ResidualObjective objective = objective;

    internal override ObjectiveShape Shape => new() { HasJacobian = true, IsLeastSquares = true };

    /// <summary>A Jacobian is a call for each variable, and each residual is taken to read them all. So a factor costs less.</summary>
    internal override double CostOfGradient(Pass pass) =>
        Costs.Element * Math.Max(objective.Count, pass.Length) * pass.Length * pass.Length;

    internal override bool TryBind(object other)
    {
        point.Forget();
        objective = (other as ResidualObjective)!;
        return objective is not null;
    }

    internal override void Release()
    {
        Bounds = default;
        objective = null!;
    }

    internal override double Value(Pass pass) => point.Evaluate(objective, pass.X);

    internal override double Gradient(Pass pass)
    {
        double value = point.Differentiate(objective, pass.X, Bounds);
        point.WriteGradient(pass.Gradient);
        return value;
    }

    internal override unsafe double Jacobian(Pass pass)
    {
        double value = point.Differentiate(objective, pass.X, Bounds);
        ReadOnlySpan<Vector<double>> seeds = new(pass.ReserveSeeds(0), pass.Length);
        do
        {
            Record(pass.Jacobian, seeds);
        } while (pass.Jacobian.TryGrow());
        return value;
    }

    /// <summary>The curvature along the direction is that of J'J, as in every other use of this Jacobian.</summary>
    internal override unsafe void Taylor(Pass pass)
    {
        point.Differentiate(objective, pass.X, Bounds);
        pass.Taylor[2] = point.SquaredChange(new ReadOnlySpan<double>(pass.Direction, pass.Length));
    }

    private void Record(Jacobian jacobian, ReadOnlySpan<Vector<double>> seeds)
    {
        jacobian.Begin();
        double link = 0;
        for (int i = 0; i < objective.Count; i++)
        {
            ReadOnlySpan<double> row = point.Row(i);
            Vector<double> slopes = Vector<double>.Zero;
            for (int j = 0; j < row.Length; j++)
            {
                slopes += row[j] == 0 ? Vector<double>.Zero : row[j] * seeds[j];
            }

            link = jacobian.AddSquare(link, factor: 1, point.Residuals[i], slopes);
        }

        jacobian.AddToResult(link);
    }
}
