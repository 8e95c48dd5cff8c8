using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Accuracy;

/// <summary>For few variables: the Newton step of the whole Hessian.</summary>
internal sealed unsafe class DenseCheck(Prober prober) : AccuracyCheck(prober)
{
    public const int MostVariables = 64;

    private const int MostSingleEscapes = 4;

    private readonly LocalHessian hessian = new(prober);
    private double* scaled;
    private double* scales;
    private double* newton;
    private int* order;
    private PivotedCholesky factor;

    public override void Reset() => scaled = null;

    protected override Assessment Assess()
    {
        Reserve();
        if (!TryGeneratedHessian())
        {
            ProbeHessian();
        }

        Stiffness = hessian.Stiffness;
        return JudgeNewtonStep();
    }

    public override bool TryPredictedStep()
    {
        new Span<double>(newton, Length).CopyTo(Prober.D);
        return Prober.TryBacktracking();
    }

    public override bool TryEscape() => TryLeastCurvature() || TryLeavePlateau();

    private double Diagonal(int i) => hessian[i, i];

    private void Reserve()
    {
        if (scaled is null)
        {
            hessian.Reserve();
            scaled = Prober.Memory.Lend((Length + 3) * Length);
            scales = scaled + (Length * Length);
            newton = scales + Length;
            order = (int*)(newton + Length);
        }
    }

    private void ProbeHessian()
    {
        hessian.Probe();
        Factorize(Tolerances.LeastForwardPivot);
        if (factor.Rank < Length)
        {
            hessian.Refine();
            Factorize(Tolerances.LeastPivot);
        }
    }

    /// <summary>It settles only a plain minimum. Differences also see a kink nearby, and curvature beyond the second order.</summary>
    private bool TryGeneratedHessian()
    {
        if (!hessian.TryGenerate())
        {
            return false;
        }

        for (int i = 0; i < Length; i++)
        {
            if (hessian.IsFlat(i) || !(Diagonal(i) > 0 || hessian.IsFixed(i)))
            {
                return false;
            }
        }

        Factorize(Tolerances.LeastPivot);
        return factor.Rank == Length;
    }

    /// <summary>Scales the Hessian to a unit diagonal. A held variable drops out, and so does one that has no effect at all.</summary>
    private void Factorize(double leastPivot)
    {
        for (int i = 0; i < Length; i++)
        {
            scales[i] =
                hessian.IsFixed(i) ? 0
                : hessian.IsFlat(i) ? ScaleOfFlat(i)
                : 1 / Math.Sqrt(Math.Abs(Diagonal(i)));
        }

        for (int i = 0; i < Length; i++)
        {
            for (int j = 0; j < Length; j++)
            {
                double mean = (hessian[i, j] + hessian[j, i]) / 2;
                scaled[(i * Length) + j] = i == j && scales[i] == 0 ? 1 : mean * scales[i] * scales[j];
            }
        }

        factor = new PivotedCholesky(scaled, order, Length, leastPivot);
    }

    /// <summary>A variable may have no effect alone and still have one with another, as in x y at the origin.</summary>
    private double ScaleOfFlat(int i)
    {
        double coupling = 0;
        for (int j = 0; j < Length; j++)
        {
            coupling = hessian.IsFixed(j)
                ? coupling
                : Math.Max(coupling, Math.Abs(hessian[i, j]) * hessian.Reach(i) * hessian.Reach(j));
        }

        return coupling > Tolerances.NoEffect * Math.Abs(Prober.Value) ? hessian.Reach(i) / Math.Sqrt(coupling) : 0;
    }

    private Assessment JudgeNewtonStep()
    {
        for (int i = 0; i < Length; i++)
        {
            newton[i] = -scales[i] * G[i];
        }

        factor.Solve(new Span<double>(newton, Length));
        bool isAccurate = true;
        bool isClose = true;
        double fall = 0;
        LargestVanishing = 0;
        for (int i = 0; i < Length; i++)
        {
            newton[i] *= scales[i];

            // The factor may have left this variable out, with a slope of its own.
            double step = Math.Max(
                Math.Abs(newton[i]),
                hessian.IsFlat(i) ? 0 : Math.Abs(G[i]) * scales[i] * scales[i] / Length
            );
            double slopeAlone = hessian.IsFlat(i) ? Math.Abs(G[i]) * hessian.Reach(i) : 0;
            fall += Math.Max(-G[i] * newton[i], Math.Abs(G[i]) * step / Length) + slopeAlone;
            bool isNegligible = Math.Abs(Diagonal(i)) * step * step <= NegligibleFall;
            bool isLevel = slopeAlone <= HiddenFall;
            isClose &= isLevel && (isNegligible || step <= Tolerances.CloseStep * Math.Abs(X[i]));
            if (!isLevel || !(isNegligible || step <= Tolerances.AccurateStep * Math.Abs(X[i])))
            {
                isAccurate = false;
                NoteStep(i, step, Math.Max(Math.Abs(X[i]), step));
            }
        }

        return Grade(isAccurate, isClose, isHidden: fall <= HiddenFall);
    }

    private bool TryLeastCurvature()
    {
        if (factor.Rank == Length)
        {
            return false;
        }

        double length = 1e-6 * Math.Sqrt(Math.Abs(Prober.Value) + (Tolerances.HiddenFall * Stiffness));
        WriteLeastCurvature(length > 0 ? length : 1e-9);
        return Prober.TryBothWays();
    }

    private bool TryLeavePlateau()
    {
        FlatVariable = null;
        int count = 0;
        for (int i = 0; i < Length; i++)
        {
            if (hessian.IsFlat(i))
            {
                FlatVariable ??= i;
                count++;
                if (count <= MostSingleEscapes && (TryShrinking(i, i + 1) || TryGrowing(i)))
                {
                    return true;
                }
            }
        }

        FlatVariable ??= FindRedundantVariable();
        return count > 1 && TryShrinking(0, Length);
    }

    /// <summary>A variable whose effect the others can undo. Where f is zero a singular Hessian is only that of a multiple root.</summary>
    private int? FindRedundantVariable() =>
        factor.Rank < Length && Math.Abs(Prober.Value) > Tolerances.HiddenFall * Stiffness && !IsSoftestCurved()
            ? order[factor.Rank]
            : null;

    /// <summary>A stiff penalty, or a kink within a difference's reach, can make the factor singular where f is not.</summary>
    private bool IsSoftestCurved()
    {
        double length = Math.Sqrt(Tolerances.HiddenFall * Stiffness);
        double curvature = 0;
        for (int side = -1; side <= 1; side += 2)
        {
            double squares = WriteLeastCurvature(side * length);
            if (!Prober.Probe())
            {
                return false;
            }

            for (int i = 0; i < Length; i++)
            {
                curvature += Prober.Change(i) * Prober.D[i] / (2 * squares);
            }
        }

        return curvature > 10 * Tolerances.LeastPivot;
    }

    /// <summary>Returns the direction's squared length in the scaled variables.</summary>
    private double WriteLeastCurvature(double length)
    {
        Span<double> d = Prober.D;
        factor.FindLeastCurvature(d);
        double squares = 0;
        for (int i = 0; i < Length; i++)
        {
            squares += d[i] * length * d[i] * length;
            d[i] *= scales[i] * length;
        }

        return squares;
    }

    /// <summary>A variable most often loses its effect by being too large, as in exp(-x).</summary>
    private bool TryShrinking(int from, int to)
    {
        Span<double> d = Prober.D;
        d.Clear();
        for (int i = from; i < to; i++)
        {
            d[i] = hessian.IsFlat(i) ? -X[i] : 0;
        }

        return d.ContainsAnyExcept(0) && Prober.TryApproaching();
    }

    private bool TryGrowing(int i)
    {
        Prober.D.Clear();
        Prober.D[i] = (G[i] > 0 ? -1 : 1) * hessian.Reach(i);
        return (G[i] != 0 || Prober.IsHeld(i)) && Prober.TryBothWays();
    }
}
