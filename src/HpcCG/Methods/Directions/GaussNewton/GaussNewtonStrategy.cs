using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Preconditioning;

namespace HpcCG.Directions;

/// <summary>
/// Damped Gauss-Newton steps from a sparse factor, with robust losses reweighted. A search follows each, so no factor is
/// wasted on a step that is rejected.
/// </summary>
internal sealed unsafe class GaussNewtonStrategy(SolveContext context, MinimizeOptions options, HessianSolver matrix)
    : DirectionStrategy(context, "gauss-newton", options.Restart ?? RestartRule.None)
{
    /// <summary>The ratio by which the damping grows, where the matrix does not factor.</summary>
    private const double DampingAfterFailure = 1e3;

    private readonly SecantPairs pairs = new(context);
    private double* product;
    private double damping;
    private double slightFall;
    private double freshGain;
    private bool isFactorFresh;
    private int factors;
    private int levelSteps;

    public bool HasFailed => GaussNewtonRules.HasFailed(damping, factors);

    public override bool HasSettled => levelSteps >= GaussNewtonRules.LevelStepsToSettle;

    public override bool IsDefault => true;

    public override string? PreconditionerName => HasPreconditioned ? matrix.Solver.Description : null;

    public override bool TryPrecondition(double* vector, double* result)
    {
        if (matrix.IsPrepared)
        {
            matrix.Solve(vector, result);
        }

        return matrix.IsPrepared;
    }

    protected override void Prepare()
    {
        product = Memory.Lend();
        pairs.Begin();
        factors = levelSteps = 0;
        damping = GaussNewtonRules.FirstDamping;
        slightFall = GaussNewtonRules.SlightFall;
    }

    protected override void Restart(in StepProducts step)
    {
        levelSteps = 0;
        if (!TryFreshStep())
        {
            SetSteepestDescent();
        }
    }

    protected override bool Continue(in StepProducts step)
    {
        // Where f moves only by rounding, the slopes still tell its fall.
        double fall = step.PreviousF - step.F;
        fall = fall > Tolerances.HiddenFall * Math.Abs(step.F) ? fall : -step.Alpha * (step.PD + step.GD) / 2;
        ModelStepFacts facts = new(step.Alpha, fall / (-step.PD / 2), fall / Math.Abs(step.F));
        levelSteps = GaussNewtonRules.IsLevel(facts) ? levelSteps + 1 : 0;
        if (isFactorFresh)
        {
            damping = GaussNewtonRules.NextDamping(damping, facts);
        }

        bool mayKeep = matrix.IsPrepared && GaussNewtonRules.MayKeepFactor(facts, slightFall) && !IsRestartDue(in step);
        if (!isFactorFresh && !mayKeep)
        {
            slightFall = Math.Min(slightFall, facts.RelativeFall);
        }

        return (mayKeep && TryKeptStep(in step)) || TryFreshStep();
    }

    private bool TryFreshStep()
    {
        if (matrix.TryWriteBoundedStep())
        {
            AdoptBoundedStep();
            return true;
        }

        pairs.Clear();
        isFactorFresh = true;
        factors++;
        while (!TryFactor())
        {
            if (HasFailed)
            {
                return false;
            }

            damping *= DampingAfterFailure;
        }

        HasPreconditioned = true;
        pairs.Solve(matrix, product);
        SetOppositeOf(product, wantsCurvature: false);
        return true;
    }

    private bool TryFactor()
    {
        try
        {
            return matrix.TryPrepare(isExact: false, damping);
        }
        catch (OutOfMemoryException) when (!Objective.IsCollective)
        {
            // The user did not ask for it, so a plain method takes over.
            damping = double.PositiveInfinity;
            return false;
        }
    }

    private bool TryKeptStep(in StepProducts step)
    {
        if (matrix.ActiveSet.HasChanged() || !pairs.TryAdd(step.Alpha))
        {
            return false;
        }

        pairs.Solve(matrix, product);
        double gain = Math.Log(-step.PD / Engine.Dot(product, Engine.G));
        double cost = matrix.Solver.SolveCost + Objective.GradientCost;
        freshGain = isFactorFresh ? gain : freshGain;
        if (!GaussNewtonRules.IsKeepingWorthwhile(gain, freshGain, cost / (cost + matrix.Solver.SetUpCost)))
        {
            return false;
        }

        isFactorFresh = false;
        SetOppositeOf(product, wantsCurvature: false);
        return true;
    }
}
