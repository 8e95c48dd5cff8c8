using HpcCG.Evaluation;
using HpcCG.Matrices;

namespace HpcCG.Accuracy;

/// <summary>For few variables: the Newton step of the whole Hessian, which is generated or taken by differences of the gradient.</summary>
internal sealed unsafe class DenseCheck(Prober prober) : AccuracyCheck(prober)
{
    public const int MostVariables = 64;

    private const double RelativeStep = 1e-7;
    public const double AccurateStep = 1e-7;
    private const int MostSingleEscapes = 4;

    /// <summary>Up to this size, differences cost about as much as a pass of the generated Hessian.</summary>
    private const int MostVariablesToProbe = 8;

    // The pivots that forward differences, and then central ones, can tell from zero.
    private const double LeastForwardPivot = 1e-4;
    private const double LeastCentralPivot = 1e-10;

    private double* hessian;
    private double* scaled;
    private double* steps;
    private double* scales;
    private double* newton;
    private int* order;
    private PivotedCholesky factor;

    public override void Reset() => hessian = null;

    public override Assessment Assess()
    {
        Reserve();
        if (TryGeneratedHessian())
        {
            return JudgeNewtonStep();
        }

        TakeHessian();
        Factorize(LeastForwardPivot);
        if (factor.Rank < Length)
        {
            RefineHessian();
            Factorize(LeastCentralPivot);
        }

        return JudgeNewtonStep();
    }

    public override bool TryPredictedStep()
    {
        new Span<double>(newton, Length).CopyTo(Prober.D);
        return Prober.TryBacktracking();
    }

    public override bool TryEscape() => TryLeastCurvature() || TryLeavePlateau();

    private double Diagonal(int i) => hessian[(i * Length) + i];

    private double Reach(int i) => Math.Max(Math.Abs(X[i]), 1);

    // A variable that a bound holds has no row, and is not flat.
    private bool IsFlat(int i) =>
        !Prober.IsHeld(i) && Math.Abs(Diagonal(i)) * Reach(i) * Reach(i) <= NoEffect * Math.Abs(Prober.Value);

    private bool IsFixed(int i) => Prober.IsHeld(i) && !(Diagonal(i) < 0);

    private void Reserve()
    {
        if (hessian is null)
        {
            hessian = Prober.Engine.Lend(((2 * Length) + 4) * Length);
            scaled = hessian + (Length * Length);
            steps = scaled + (Length * Length);
            scales = steps + Length;
            newton = scales + Length;
            order = (int*)(newton + Length);
        }
    }

    /// <summary>It settles only a plain minimum. Differences also see a kink nearby, and curvature beyond the second order.</summary>
    private bool TryGeneratedHessian()
    {
        Engine engine = Prober.Engine;
        bool isSuitable = engine.Shape.HasExactEntries && !engine.HasMetTie && Prober.HasSmallGradient;
        if (Length <= MostVariablesToProbe || !isSuitable || Prober.MustStop)
        {
            return false;
        }

        DenseMatrix exact = engine.Matrices.Exact;
        exact.Clear(Length);
        engine.Hessian(exact, isExact: true);
        exact.Complete();
        Stiffness = 0;
        for (int i = 0; i < Length; i++)
        {
            for (int j = 0; j < Length; j++)
            {
                hessian[(i * Length) + j] = exact[i, j];
            }

            if (IsFlat(i) || !(Diagonal(i) > 0 || IsFixed(i)))
            {
                return false;
            }

            NoteStiffness(i);
        }

        if (!Vectors.Hardware.MagnitudeOf(hessian, Length * Length).IsFinite)
        {
            return false;
        }

        Factorize(LeastCentralPivot);
        return factor.Rank == Length;
    }

    private void NoteStiffness(int i) =>
        Stiffness = Prober.IsHeld(i) ? Stiffness : Math.Max(Stiffness, Math.Abs(Diagonal(i)) * X[i] * X[i]);

    /// <summary>A variable near zero tells nothing of its own scale, so its step grows until the change stands clear of rounding.</summary>
    private void TakeHessian()
    {
        Stiffness = 0;
        for (int i = 0; i < Length; i++)
        {
            steps[i] = X[i] == 0 ? 1e-18 : RelativeStep * X[i];
            TakeRow(i, weight: 1);
            NoteStiffness(i);
        }

        double rounding = (1e-18 * Math.Abs(Prober.Value)) + (1e-20 * Stiffness);
        for (int i = 0; i < Length; i++)
        {
            double longest = 1e-3 * Reach(i);
            while (
                Math.Abs(Diagonal(i)) * steps[i] * steps[i] <= rounding
                && Math.Abs(steps[i]) < longest
                && !Prober.MustStop
            )
            {
                steps[i] = Math.CopySign(Math.Clamp(1e3 * Math.Abs(steps[i]), 1e-18, longest), steps[i]);
                TakeRow(i, weight: 1);
            }
        }
    }

    /// <summary>Central differences bear a longer step, and so less rounding.</summary>
    private void RefineHessian()
    {
        for (int i = 0; i < Length; i++)
        {
            steps[i] = Math.CopySign(Math.Min(30 * Math.Abs(steps[i]), 1e-3 * Reach(i)), steps[i]);
            if (!IsFixed(i) && TakeRow(i, weight: 1))
            {
                steps[i] = -steps[i];
                TakeRow(i, weight: 0.5);
            }
        }
    }

    /// <summary>Blends one variable's differences into its row. Outside the domain it tries the other side.</summary>
    private bool TakeRow(int i, double weight)
    {
        double step = ProbeVariable(i, steps[i]);
        step = step == 0 ? ProbeVariable(i, -steps[i]) : step;
        double* row = hessian + (i * Length);
        for (int j = 0; j < Length; j++)
        {
            double difference = step == 0 ? 0 : Prober.Change(j) / step;
            row[j] = weight == 1 ? difference : double.Lerp(row[j], difference, weight);
        }

        return step != 0;
    }

    /// <summary>The step as it was rounded, or zero if there is no such point.</summary>
    private double ProbeVariable(int i, double step)
    {
        step = X[i] + Prober.Engine.Box.Reflect(X[i], step, i) - X[i];
        Prober.D.Clear();
        Prober.D[i] = step;
        return step != 0 && Prober.Probe() ? step : 0;
    }

    /// <summary>Scales the Hessian to a unit diagonal. A held variable drops out, and so does one that has no effect at all.</summary>
    private void Factorize(double leastPivot)
    {
        for (int i = 0; i < Length; i++)
        {
            scales[i] =
                IsFixed(i) ? 0
                : IsFlat(i) ? ScaleOfFlat(i)
                : 1 / Math.Sqrt(Math.Abs(Diagonal(i)));
        }

        for (int i = 0; i < Length; i++)
        {
            for (int j = 0; j < Length; j++)
            {
                double mean = (hessian[(i * Length) + j] + hessian[(j * Length) + i]) / 2;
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
            coupling = IsFixed(j)
                ? coupling
                : Math.Max(coupling, Math.Abs(hessian[(i * Length) + j]) * Reach(i) * Reach(j));
        }

        return coupling > NoEffect * Math.Abs(Prober.Value) ? Reach(i) / Math.Sqrt(coupling) : 0;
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
                IsFlat(i) ? 0 : Math.Abs(G[i]) * scales[i] * scales[i] / Length
            );
            double slopeAlone = IsFlat(i) ? Math.Abs(G[i]) * Reach(i) : 0;
            fall += Math.Max(-G[i] * newton[i], Math.Abs(G[i]) * step / Length) + slopeAlone;
            bool isNegligible = Math.Abs(Diagonal(i)) * step * step <= NegligibleFall;
            bool isLevel = slopeAlone <= HiddenFall;
            isClose &= isLevel && (isNegligible || step <= CloseStep * Math.Abs(X[i]));
            if (!isLevel || !(isNegligible || step <= AccurateStep * Math.Abs(X[i])))
            {
                isAccurate = false;
                NoteStep(i, step);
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

        Span<double> d = Prober.D;
        factor.FindLeastCurvature(d);
        double length = 1e-6 * Math.Sqrt(Math.Abs(Prober.Value) + (1e-12 * Stiffness));
        for (int i = 0; i < Length; i++)
        {
            d[i] *= scales[i] * (length > 0 ? length : 1e-9);
        }

        return Prober.TryBothWays();
    }

    private bool TryLeavePlateau()
    {
        FlatVariable = null;
        int count = 0;
        for (int i = 0; i < Length; i++)
        {
            if (IsFlat(i))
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
        factor.Rank < Length && Math.Abs(Prober.Value) > 1e-12 * Stiffness ? order[factor.Rank] : null;

    /// <summary>A variable most often loses its effect by being too large, as in exp(-x).</summary>
    private bool TryShrinking(int from, int to)
    {
        Span<double> d = Prober.D;
        d.Clear();
        for (int i = from; i < to; i++)
        {
            d[i] = IsFlat(i) ? -X[i] : 0;
        }

        return d.ContainsAnyExcept(0) && Prober.TryApproaching();
    }

    private bool TryGrowing(int i)
    {
        Prober.D.Clear();
        Prober.D[i] = -Math.Sign(G[i]) * Reach(i);
        return G[i] != 0 && Prober.TryBothWays();
    }
}
