using HpcCG.Directions;
using HpcCG.Evaluation;
using HpcCG.Results;
using HpcCG.Vectors;

namespace HpcCG.Accuracy;

/// <summary>
/// For many variables: a point that passes by the diagonal is held to the Newton step, and searched for a saddle, by
/// products with the Hessian. The diagonal alone misses an error that correlated variables share.
/// </summary>
internal sealed unsafe class ProductCheck(Prober prober, MethodChoice choice) : DiagonalCheck(prober)
{
    private readonly KrylovSolve krylov = new(prober, choice);
    private bool hasMisled;
    private bool hasStep;
    private int products;

    public override void Reset()
    {
        krylov.Reset();
        hasMisled = false;
        products = 0;
    }

    protected override Assessment Assess()
    {
        hasStep = false;
        Assessment byDiagonal = base.Assess();
        if (byDiagonal == Assessment.Inaccurate || Prober.IsStationary || BlockSize == 1)
        {
            return byDiagonal;
        }

        // A formula promises to need only four vectors, which is worth keeping where only a few variables can share an error.
        bool isFrugal = BlockSize > 0 && !choice.Current.IsDefault;
        if (isFrugal || !krylov.TryReserve())
        {
            NoteDoubt(isFrugal ? DoubtKind.DiagonalOnly : DoubtKind.Unfinished);
            return byDiagonal;
        }

        DoubtKind doubt = SolveForStep();
        products += krylov.Steps;
        if (IsStepRounding())
        {
            NoteDoubt(DoubtKind.Singular);
            return byDiagonal;
        }

        hasStep = true;
        NoteDoubt(doubt);
        return Worse(byDiagonal, JudgeStep());
    }

    public override bool TryPredictedStep()
    {
        if (hasStep)
        {
            new Span<double>(krylov.Solution, Length).CopyTo(Prober.D);
        }

        return hasStep && Prober.TryBacktracking();
    }

    public override bool TryEscape() =>
        TryFreeingBounds()
        || (hasStep && krylov.Curvature <= 0 && TryDownwardCurve())
        || base.TryEscape()
        || TryNegativeCurvature();

    /// <summary>The size of the independent blocks that the variables fall into, or zero.</summary>
    private int BlockSize =>
        Prober.Objective.Shape is { IsFused: true, HasFarCoupling: false, Bands: > 0 } shape ? shape.BlockSize : 0;

    private static Assessment Worse(Assessment a, Assessment b) =>
        Grade(
            isAccurate: a >= Assessment.Accurate && b >= Assessment.Accurate,
            isClose: IsClose(a) && IsClose(b),
            isHidden: IsHidden(a) && IsHidden(b)
        );

    private static bool IsClose(Assessment one) => one is Assessment.Close or >= Assessment.Accurate;

    private static bool IsHidden(Assessment one) => one is Assessment.Exact or Assessment.AtRoundingLimit;

    /// <summary>Tells what keeps the step from being complete. Where f does not curve upwards, it goes no further: an escape looks there.</summary>
    private DoubtKind SolveForStep()
    {
        Prober.Engine.Sweep(new Scale(krylov.Residual, -1, G));
        krylov.Begin(MeanDiagonal, mayLeaveBounds: false);
        double first = krylov.ResidualSize;
        double energy = TotalStiffness + Math.Abs(Prober.Value);
        for (int most = KrylovRules.ProductsForStep(Prober.MethodEvaluations, products); krylov.Steps < most;)
        {
            if (!krylov.TryStep())
            {
                return krylov.Curvature <= 0 ? DoubtKind.Singular : DoubtKind.Unfinished;
            }

            if (
                KrylovRules.HasShownStep(
                    new(Math.Sqrt(krylov.ResidualSize / first), Math.Sqrt(krylov.ResidualEnergy / energy), hasMisled)
                )
            )
            {
                return DoubtKind.None;
            }
        }

        return DoubtKind.Unfinished;
    }

    /// <summary>
    /// Along a direction in which f is level, such as a free translation, the rounding of the gradient asks for a long step.
    /// A move in the last places of x then changes the slope along that step by about as much as there is.
    /// </summary>
    private bool IsStepRounding()
    {
        Engine engine = Prober.Engine;
        double fall = -engine.Dot(G, krylov.Solution);
        double length = engine.Largest(krylov.Solution);
        if (fall > HiddenFall || length <= Tolerances.AccurateStepAmongMany * TypicalSize)
        {
            return false;
        }

        Span<double> d = Prober.D;
        for (int i = 0; i < Length; i++)
        {
            d[i] = Prober.IsHeld(i)
                ? 0
                : Prober.Variables.Box.Reflect(X[i], Tolerances.TermRounding * X[i] * Prober.Variables.JitterAt(i), i);
        }

        return Prober.Probe()
            && KrylovRules.IsRounding(fall, Math.Abs(engine.Dot(engine.Previous, krylov.Solution) + fall));
    }

    /// <summary>The diagonal has held each variable to its own size, so here one that is small may have the error of a typical one.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Assessment JudgeStep()
    {
        double* newton = krylov.Solution;
        double negligible = Math.Sqrt(NegligibleFall / MeanDiagonal);
        double worst = 0;
        for (int i = 0; i < Length; i++)
        {
            double step = Math.Abs(newton[i]);
            double size = double.MaxNative(Math.Abs(X[i]), TypicalSize);
            if (step > Tolerances.AccurateStepAmongMany * size && step > negligible)
            {
                worst = Math.Max(worst, step / size);
                NoteStep(i, step, size);
            }
        }

        worst = Ranks.Max(worst);
        hasMisled |= worst > Tolerances.MisleadingStep;
        LargestVanishing = Ranks.Max(LargestVanishing);
        return Grade(worst == 0, worst <= Tolerances.CloseStep, -Prober.Engine.Dot(G, newton) <= HiddenFall);
    }

    /// <summary>What is left of the stiff error can hide the sign of a slight force on a bound. The Newton step clears it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool TryFreeingBounds()
    {
        if (!hasStep || !Prober.Variables.IsBounded)
        {
            return false;
        }

        new Span<double>(krylov.Solution, Length).CopyTo(Prober.D);
        if (!Prober.TryLevelStep())
        {
            return false;
        }

        // A force within rounding of zero may take either sign.
        double least = Tolerances.TermRounding * MeanDiagonal * TypicalSize;
        bool isFreed = false;
        for (int i = 0; i < Length && !isFreed; i++)
        {
            isFreed = Prober.IsHeld(i) && Math.Abs(Prober.Change(i)) > least;
        }

        return Ranks.Any(isFreed);
    }

    /// <summary>The gradient keeps any symmetry that the start had, so the search begins from a vector that has none.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool TryNegativeCurvature()
    {
        if (IsSurelyMinimum || !krylov.TryReserve())
        {
            return false;
        }

        for (int i = 0; i < Length; i++)
        {
            krylov.Residual[i] = Prober.Variables.JitterAt(i);
        }

        krylov.Begin(MeanDiagonal, mayLeaveBounds: true);
        double first = krylov.ResidualSize;
        int most = KrylovRules.ProductsForSaddle(Prober.MethodEvaluations);
        while (
            krylov.Steps < most
            && first > 0
            && !KrylovRules.HasRuledOutSaddle(Math.Sqrt(krylov.ResidualSize / first), Dimension)
        )
        {
            if (!krylov.TryStep())
            {
                return krylov.Curvature < 0 && TryDownwardCurve();
            }
        }

        return false;
    }

    /// <summary>A sum of squares has no saddle if it is quadratic, or zero.</summary>
    private bool IsSurelyMinimum =>
        Prober.Objective.Shape is { IsLeastSquares: true } shape
        && (shape.Degree is 1 or 2 || Prober.Value is >= 0 && Prober.Value <= Tolerances.HiddenFall * Stiffness);

    private bool TryDownwardCurve()
    {
        double size = Prober.Engine.Largest(X) is > 0 and var largest ? largest : 1;
        double length = Tolerances.AccurateStep * size / Prober.Engine.Largest(krylov.Direction);
        Prober.Engine.Sweep(new Scale(Prober.Engine.D, length, krylov.Direction));
        return Prober.TryBothWays();
    }
}
