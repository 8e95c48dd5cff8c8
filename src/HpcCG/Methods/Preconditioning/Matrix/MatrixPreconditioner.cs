using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>Preconditions by a factor of the whole Hessian, or by multigrid, which it keeps while that serves.</summary>
internal sealed unsafe class MatrixPreconditioner(SolveContext context, HessianSolver matrix) : PreconditionerState
{
    /// <summary>The departure from a quadratic, added up over steps, after which the matrix is out of date.</summary>
    private const double MostDrift = 1e-3;

    /// <summary>A step that leaves less than this of g.g needs no better matrix.</summary>
    private const double RapidFall = 0.01;

    /// <summary>Far from the answer, the Gauss-Newton matrix is the better guide.</summary>
    private const int GaussNewtonSetUps = 2;

    private static readonly double[] Shifts = [0, 1e-4, 1e-2, 1, 1e2];

    private bool isPrepared;
    private bool isDue;
    private bool hasFailed;
    private double drift;
    private int lastSetUp;
    private int setUps;
    private int lastShift;

    public override string Description => matrix.Solver.Description;

    public override void Begin() => Forget();

    public void Forget()
    {
        isPrepared = false;
        hasFailed = false;
        setUps = 0;
        lastShift = 0;
    }

    public override bool TryWriteBoundedStep()
    {
        bool isWritten = matrix.TryWriteBoundedStep();
        isPrepared &= matrix.IsPrepared;
        return isWritten;
    }

    public override bool TryMultiply(double* vector, double* result)
    {
        if (isPrepared)
        {
            matrix.Solve(vector, result);
        }

        return isPrepared;
    }

    public override void Reserve()
    {
        if (isDue || !isPrepared)
        {
            SetUp();
        }
    }

    public override bool IsOn(in StepProducts step, bool isRestart)
    {
        lastSetUp = isRestart && (isDue || !isPrepared) ? step.Iteration : lastSetUp;
        return !hasFailed;
    }

    public override bool IsStale(in StepProducts step)
    {
        drift += context.Objective.Shape.Degree is 1 or 2 ? 0 : step.DepartureFromQuadratic;
        double spent = (step.Iteration - lastSetUp) * (matrix.Solver.SolveCost + (2 * context.Objective.GradientCost));
        bool isAffordable = spent >= 0.25 * (matrix.Solver.SetUpCost + context.Curvature.ProbingCost);
        isDue =
            step.GG > RapidFall * step.PP && ((isAffordable && !(drift < MostDrift)) || matrix.ActiveSet.HasChanged());
        return isDue;
    }

    public override PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step)
    {
        if (hasFailed)
        {
            return default;
        }

        matrix.Solve(vectors.G, vectors.Z);
        context.Engine.Sweep(new MeasurePreconditioned(vectors), out PreconditionedProducts products);
        return products;
    }

    /// <summary>Tries ever safer matrices, starting a little below the shift that last served.</summary>
    private void SetUp()
    {
        isPrepared =
            ++setUps > GaussNewtonSetUps
            && context.Objective.Shape.HasResidualTerms
            && matrix.TryPrepare(isExact: true, 0);
        for (int k = Math.Max(0, lastShift - 1); k < Shifts.Length && !isPrepared; k++)
        {
            isPrepared = matrix.TryPrepare(isExact: false, Shifts[k]);
            lastShift = k;
        }

        hasFailed = !isPrepared;
        isDue = false;
        drift = 0;
    }
}
