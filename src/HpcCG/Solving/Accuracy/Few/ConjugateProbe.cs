using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Accuracy;

/// <summary>
/// Takes a fit's Hessian by differences along the conjugate directions of its Gauss-Newton matrix. In those even an
/// ill-conditioned Hessian is near the identity, so one forward difference for each variable is enough.
/// </summary>
internal readonly unsafe struct ConjugateProbe(Prober prober)
{
    private int Length => prober.Variables.Length;

    private DenseMatrix Factor => prober.Context.Matrices.Exact;

    /// <summary>False where that matrix is singular, or a probe would leave the bounds or the domain.</summary>
    /// <param name="hessian">Where to write it, by rows.</param>
    public bool TryMeasure(double* hessian)
    {
        if (prober.Context.Curvature.TakeJacobian() is not { IsFit: true } jacobian)
        {
            return false;
        }

        Factor.Clear(Length);
        jacobian.AddTo(Factor);
        double step = StepLength();
        bool isMeasured = TryFactor();
        new Span<double>(hessian, Length * Length).Clear();
        for (int k = 0; k < Length && isMeasured; k++)
        {
            isMeasured = TryWriteDirection(k, step) && prober.Probe();

            // The directions are the columns of the inverse of L', so the Hessian is their changes times L'.
            for (int i = 0; i < Length; i++)
            {
                for (int j = k; j < Length; j++)
                {
                    hessian[(i * Length) + j] += prober.Change(i) / step * Factor[j, k];
                }
            }
        }

        return isMeasured;
    }

    /// <summary>Clear of rounding, and short enough for f to be quadratic.</summary>
    private double StepLength()
    {
        double stiffness = 0;
        for (int i = 0; i < Length; i++)
        {
            stiffness = Math.Max(stiffness, Factor[i, i] * prober.X[i] * prober.X[i]);
        }

        return Math.Sqrt((Tolerances.ProbedStiffness * stiffness) + (Tolerances.Rounding * Math.Abs(prober.Value)));
    }

    private bool TryFactor()
    {
        for (int i = 0; i < Length; i++)
        {
            double diagonal = Factor[i, i];
            for (int j = 0; j <= i; j++)
            {
                double rest = Factor[i, j];
                for (int k = 0; k < j; k++)
                {
                    rest -= Factor[i, k] * Factor[j, k];
                }

                if (i == j && !(rest > Tolerances.LeastPivot * diagonal))
                {
                    return false;
                }

                Factor[i, j] = i == j ? Math.Sqrt(rest) : rest / Factor[j, j];
            }
        }

        return true;
    }

    private bool TryWriteDirection(int k, double step)
    {
        Span<double> d = prober.D;
        d.Clear();
        bool isInside = step > 0;
        for (int i = k; i >= 0; i--)
        {
            double rest = i == k ? step : 0;
            for (int j = i + 1; j <= k; j++)
            {
                rest -= Factor[j, i] * d[j];
            }

            d[i] = rest / Factor[i, i];
            isInside &= !prober.IsHeld(i) && prober.Variables.Box.Reflect(prober.X[i], d[i], i) == d[i];
        }

        return isInside;
    }
}
