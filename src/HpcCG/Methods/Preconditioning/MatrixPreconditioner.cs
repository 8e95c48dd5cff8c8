using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>Preconditions by a factor of the whole Hessian, or by multigrid, which it keeps while that serves.</summary>
internal sealed unsafe class MatrixPreconditioner(SolveContext context) : PreconditionerState
{
    /// <summary>The departure from a quadratic, added up over steps, after which the matrix is out of date.</summary>
    private const double MostDrift = 1e-3;

    /// <summary>A step that leaves less than this of g.g needs no better matrix.</summary>
    private const double RapidFall = 0.01;

    /// <summary>Far from the answer, the Gauss-Newton matrix is the better guide.</summary>
    private const int GaussNewtonSetUps = 2;

    private static readonly double[] Shifts = [0, 1e-4, 1e-2, 1, 1e2];

    private byte* held;
    private bool isPrepared;
    private bool isDue;
    private bool hasFailed;
    private double drift;
    private int lastSetUp;
    private int setUps;
    private int lastShift;

    public MatrixSolver? Solver { get; set; }

    /// <summary>The counted cost of all that it has done in this solve.</summary>
    public double Spent { get; private set; }

    public override string Description => Solver!.Description;

    public override void Begin()
    {
        held = null;
        Spent = 0;
        Forget();
    }

    public void Forget()
    {
        isPrepared = false;
        hasFailed = false;
        setUps = 0;
        lastShift = 0;
    }

    public override void Reserve()
    {
        if (context.Variables.IsBounded && held is null)
        {
            held = (byte*)context.Memory.Lend((context.Variables.Length / sizeof(double)) + 1);
        }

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
        double spent = (step.Iteration - lastSetUp) * (Solver!.SolveCost + (2 * context.Objective.GradientCost));
        bool isAffordable = spent >= 0.25 * Solver.SetUpCost;
        isDue = isAffordable && step.GG > RapidFall * step.PP && (!(drift < MostDrift) || HasActiveSetChanged());
        return isDue;
    }

    public override PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step)
    {
        if (hasFailed)
        {
            return default;
        }

        context.Engine.Passes++;
        Spent += Solver!.SolveCost;
        Solver.Solve(vectors.G, vectors.Z);
        context.Engine.Sweep(new MeasurePreconditioned(vectors), out PreconditionedProducts products);
        return products;
    }

    private bool HasActiveSetChanged() => held is not null && context.Variables.Ranks.Any(HasOwnActiveSetChanged());

    private bool HasOwnActiveSetChanged()
    {
        for (int i = 0; i < context.Variables.Length; i++)
        {
            if (context.Engine.IsHeld(i) != (held[i] != 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Tries ever safer matrices, starting a little below the shift that last served.</summary>
    private void SetUp()
    {
        for (int i = 0; held is not null && i < context.Variables.Length; i++)
        {
            held[i] = context.Engine.IsHeld(i) ? (byte)1 : (byte)0;
        }

        isPrepared =
            ++setUps > GaussNewtonSetUps && context.Objective.Shape.HasResidualTerms && TryPrepare(isExact: true, 0);
        for (int k = Math.Max(0, lastShift - 1); k < Shifts.Length && !isPrepared; k++)
        {
            isPrepared = TryPrepare(isExact: false, Shifts[k]);
            lastShift = k;
        }

        hasFailed = !isPrepared;
        isDue = false;
        drift = 0;
    }

    private bool TryPrepare(bool isExact, double shift)
    {
        Spent += Solver!.SetUpCost;
        Solver.Clear(held);
        context.Curvature.Assemble(Solver, isExact);
        return Solver.TryPrepare(shift);
    }
}
