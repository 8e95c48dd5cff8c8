using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Preconditioning;
using HpcCG.Results;

namespace HpcCG.Choosing;

/// <summary>
/// The default for many variables. A fit on a graph starts with Gauss-Newton steps. Otherwise the cost of a pass picks a plain
/// method, and the whole Hessian takes over once the iterations that seem to be left would cost more. Each gives way if it does not pay.
/// </summary>
internal sealed class LargeChoice : AutomaticChoice
{
    private readonly SolveContext context;
    private readonly IFormula formula;
    private readonly MinimizeOptions options;
    private readonly DirectionStrategy conjugate;
    private ProblemFacts problem;
    private MethodKind plainKind;
    private DirectionStrategy plain;
    private ScaledLbfgsStrategy? lbfgs;
    private DirectionStrategy? bfgs;
    private DirectionStrategy? factored;
    private HessianSolver? matrix;
    private MatrixPreconditioner? preconditioner;
    private GaussNewtonStrategy? gaussNewton;
    private MatrixPlanner? planner;
    private bool hasFactored;
    private int nextReview;

    private double? probedIterations;
    private double firstGG;
    private (int Iteration, double GG)? lastReview;

    private DampedSpell dampedSpell;
    private bool hasGaussNewtonFailed;
    private MatrixSpell spell;

    public LargeChoice(SolveContext context, IFormula formula, MinimizeOptions options)
        : base(
            new FormulaStrategy(
                context,
                formula,
                options,
                isAuto: true,
                PreconditionerState.For(context, options.Preconditioner, isAuto: true)
            )
        )
    {
        this.context = context;
        this.formula = formula;
        this.options = options;
        conjugate = plain = Current;
    }

    public override FormulaNeeds Needs => conjugate.Needs;

    public override bool Reconsider(in StepProducts step)
    {
        firstGG = step.Iteration == 0 ? step.GG : firstGG;
        return Current == gaussNewton ? ReviewGaussNewton(in step)
            : Current == factored ? ReviewMatrix(in step)
            : (step.Iteration >= nextReview && ReviewPlain(in step)) || TryDenseBfgs(step.Iteration);
    }

    protected override (DirectionStrategy, Reason) ChooseFirst()
    {
        problem = ProblemFacts.Of(context, options);
        nextReview = problem.MayUseMatrix ? MatrixRules.FirstReview : int.MaxValue;
        hasFactored = false;
        probedIterations = null;
        lastReview = null;
        dampedSpell = DampedSpell.Unlimited;
        hasGaussNewtonFailed = false;
        planner?.Begin();
        matrix?.Begin();
        (plainKind, Reason reason) = MethodRules.ForManyVariables(problem);
        plain = plainKind == MethodKind.Lbfgs ? Lbfgs() : conjugate;
        return MethodRules.StartsWithGaussNewton(problem) && PlanFirstFactor() is { } solver
            ? (GaussNewtonWith(solver), Reason.SparseFit)
            : (plain, reason);
    }

    private ScaledLbfgsStrategy Lbfgs()
    {
        lbfgs ??= new ScaledLbfgsStrategy(context, options);
        lbfgs.Steps = MethodRules.LbfgsMemory(problem);
        return lbfgs;
    }

    private MatrixSolver? PlanFirstFactor()
    {
        try
        {
            return (planner ??= new MatrixPlanner(context)).PlanSparseFactor(
                MatrixRules.GradientsForAFactor * problem.GradientCost,
                MatrixRules.GradientsForEachLevel * problem.GradientCost
            );
        }
        catch (OutOfMemoryException) when (!context.Objective.IsCollective)
        {
            return null;
        }
    }

    private GaussNewtonStrategy GaussNewtonWith(MatrixSolver solver)
    {
        matrix ??= new HessianSolver(context);
        matrix.Solver = solver;
        return gaussNewton ??= new GaussNewtonStrategy(context, options, matrix);
    }

    private bool ReviewGaussNewton(in StepProducts step)
    {
        hasGaussNewtonFailed = gaussNewton!.HasFailed;
        bool isOver = hasGaussNewtonFailed || dampedSpell.IsOver(matrix!.Spent, step.F);
        if (isOver)
        {
            double wait = dampedSpell.Wasted(matrix!.Spent) / planner!.IterationCost;
            nextReview = (int)Math.Min(int.MaxValue, step.Iteration + wait);
            ChangeTo(plain, Reason.ModelFailed, isNew: true);
        }

        return isOver;
    }

    private bool TryDenseBfgs(int iteration)
    {
        bool isDue = plainKind == MethodKind.Lbfgs && MethodRules.HasOutgrownLbfgs(problem, iteration);
        if (isDue)
        {
            plainKind = MethodKind.Bfgs;
            plain = bfgs ??= new ScaledBfgsStrategy(context, options);
            ChangeTo(plain, Reason.DearPasses, isNew: true);
        }

        return isDue;
    }

    private bool ReviewPlain(in StepProducts step)
    {
        nextReview = (int)Math.Min(int.MaxValue, 2L * step.Iteration);
        if (MatrixRules.IsEndingSoon(step.Iteration, step.GG / firstGG))
        {
            return false;
        }

        planner ??= new MatrixPlanner(context);
        double budget =
            MatrixRules.IterationsLeft(step.Iteration, EstimateEnd(in step), plainKind) * planner.IterationCost;
        if (TryPlan(budget) is not { } solver)
        {
            return false;
        }

        matrix ??= new HessianSolver(context);
        preconditioner ??= new MatrixPreconditioner(context, matrix);
        factored ??= new FormulaStrategy(context, formula, options, isAuto: true, preconditioner);
        matrix.Solver = solver;
        preconditioner.Forget();
        ChangeTo(factored, Reason.MatrixPays, isNew: !hasFactored);
        hasFactored = true;
        spell = new MatrixSpell(matrix, planner, in step, budget);
        return true;
    }

    /// <summary>The later of the iterations that the curvature and the recent progress foretell.</summary>
    private double EstimateEnd(in StepProducts step)
    {
        probedIterations ??= ConditionProbe.EstimateIterations(context);
        double? lastGG = options.GradientTolerance * options.GradientTolerance;
        double forecast = lastReview is { } before
            ? MatrixRules.ForecastEnd(before, (step.Iteration, step.GG), lastGG, firstGG)
            : 0;
        lastReview = (step.Iteration, step.GG);
        return Math.Max(probedIterations.Value, forecast);
    }

    private MatrixSolver? TryPlan(double budget)
    {
        try
        {
            return planner!.Plan(budget);
        }
        catch (OutOfMemoryException) when (!context.Objective.IsCollective)
        {
            nextReview = int.MaxValue;
            return null;
        }
    }

    private bool ReviewMatrix(in StepProducts step)
    {
        if (!spell.IsOver(in step))
        {
            return false;
        }

        bool isMultigrid = matrix!.Solver is Multigrid;
        if (!isMultigrid && !hasGaussNewtonFailed && MethodRules.MayDampFactor(problem))
        {
            dampedSpell = new DampedSpell(matrix.Spent, step.Iteration * planner!.IterationCost, step.F);
            ChangeTo(GaussNewtonWith(matrix.Solver), Reason.DampedFit, isNew: true);
            return true;
        }

        planner!.AvoidsMultigrid |= isMultigrid;
        double wait = isMultigrid ? 1 : MatrixRules.IterationsBeforeRetry(step.Iteration, spell.Waste);
        nextReview = (int)Math.Min(int.MaxValue, step.Iteration + wait);
        ChangeTo(plain, Reason.MatrixFailed, isNew: false);
        return true;
    }
}
