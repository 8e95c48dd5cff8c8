using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Matrices;
using HpcCG.Preconditioning;
using HpcCG.Results;

namespace HpcCG.Directions;

/// <summary>
/// The default for many variables. The cost of a pass picks a plain method. The whole Hessian takes over once the
/// iterations that seem to be left would cost more than it does, and gives way again if it spends that much to no end.
/// </summary>
internal sealed class LargeChoice : AutomaticChoice
{
    private const int LbfgsMemory = 6;
    private const int MostDenseVariables = 1000;

    /// <summary>An easy problem ends, or shows that it will, before anything is spent on its Hessian.</summary>
    private const int FirstReview = 4;

    /// <summary>How far g.g falls in a typical solve.</summary>
    private const double WholeFall = 1e-14;

    /// <summary>A preconditioner that lowers g.g this far within its budget gets the same budget again.</summary>
    private const double ConvincingFall = 1e-4;

    private readonly Engine engine;
    private readonly IFormula formula;
    private readonly MinimizeOptions options;
    private readonly DirectionStrategy conjugate;
    private DirectionStrategy plain;
    private DirectionStrategy? lbfgs;
    private DirectionStrategy? bfgs;
    private DirectionStrategy? factored;
    private MatrixPreconditioner? matrix;
    private MatrixPlanner? planner;
    private bool hasFactored;
    private int nextReview;
    private double? probedIterations;
    private double firstGG;
    private Trial trial;

    public LargeChoice(Engine engine, IFormula formula, MinimizeOptions options)
        : base(
            new FormulaStrategy(
                engine,
                formula,
                options,
                isAuto: true,
                PreconditionerState.For(engine, options.Preconditioner, isAuto: true)
            )
        )
    {
        this.engine = engine;
        this.formula = formula;
        this.options = options;
        conjugate = plain = Current;
    }

    public override FormulaNeeds Needs => conjugate.Needs;

    public override bool Reconsider(in StepProducts step)
    {
        firstGG = step.Iteration == 0 ? step.GG : firstGG;
        return Current == factored
            ? ReviewMatrix(in step)
            : (step.Iteration >= nextReview && ReviewPlain(in step)) || TryDenseBfgs(step.Iteration);
    }

    protected override (DirectionStrategy, Reason) ChooseFirst()
    {
        bool mayUseMatrix = engine.Shape.HasEntries && options.Preconditioner is null;
        nextReview = mayUseMatrix ? FirstReview : int.MaxValue;
        hasFactored = false;
        probedIterations = null;
        planner?.Begin();
        (plain, Reason reason) = ChoosePlain();
        return (plain, reason);
    }

    /// <summary>A quasi-Newton method saves the curvature pass, and pays for that in vector work.</summary>
    private (DirectionStrategy, Reason) ChoosePlain()
    {
        double n = engine.Dimension;
        if (options.Preconditioner is not null || !engine.IsGenerated)
        {
            return (conjugate, options.Preconditioner is null ? Reason.UnknownCost : Reason.GivenPreconditioner);
        }

        if (engine.Shape is { Bands: > 0, HasFarCoupling: false } || engine.Shape.IsFused)
        {
            return (conjugate, Reason.CheapPasses);
        }

        return 10 * LbfgsMemory * Costs.Element * n <= engine.GradientCost
            ? (lbfgs ??= new ScaledLbfgsStrategy(engine, options, LbfgsMemory), Reason.DearPasses)
            : (conjugate, Reason.CheapPasses);
    }

    /// <summary>A run that outlasts n iterations has more to remember than a few steps.</summary>
    private bool TryDenseBfgs(int iteration)
    {
        double n = engine.Dimension;
        bool isDue =
            plain == lbfgs && iteration >= n && n <= MostDenseVariables && Costs.Element * n * n <= engine.GradientCost;
        isDue &= !engine.Ranks.ArePartitioned;
        if (isDue)
        {
            plain = bfgs ??= new ScaledBfgsStrategy(engine, options);
            ChangeTo(plain, Reason.DearPasses, isNew: true);
        }

        return isDue;
    }

    private bool ReviewPlain(in StepProducts step)
    {
        nextReview = (int)Math.Min(int.MaxValue, 2L * step.Iteration);
        double atThisRate = step.Iteration * ((Math.Log(WholeFall) / Math.Log(step.GG / firstGG)) - 1);
        if (atThisRate is > 0 and < 2 * FirstReview && step.Iteration == FirstReview)
        {
            return false;
        }

        planner ??= new MatrixPlanner(engine);
        probedIterations ??= ConditionProbe.EstimateIterations(engine);
        double share = plain == conjugate ? 1 : 0.5;
        double budget =
            Math.Max(probedIterations.Value - step.Iteration, step.Iteration) * share * planner.IterationCost;
        if (TryPlan(budget) is not { } solver)
        {
            return false;
        }

        matrix ??= new MatrixPreconditioner(engine);
        factored ??= new FormulaStrategy(engine, formula, options, isAuto: true, matrix);
        matrix.Solver = solver;
        matrix.Forget();
        ChangeTo(factored, Reason.MatrixPays, isNew: !hasFactored);
        hasFactored = true;
        trial = new Trial(
            step.Iteration,
            step.GG,
            matrix.Spent + Math.Min(budget, 3 * planner.CostOfSolve(solver)),
            3 * planner.CostOfSolve(solver)
        );
        return true;
    }

    private MatrixSolver? TryPlan(double budget)
    {
        try
        {
            return planner!.Plan(budget);
        }
        catch (OutOfMemoryException) when (!engine.IsCollective)
        {
            nextReview = int.MaxValue;
            return null;
        }
    }

    private bool ReviewMatrix(in StepProducts step)
    {
        double iterations = (step.Iteration - trial.Iteration) * planner!.IterationCost;
        if (matrix!.Spent + iterations <= trial.Limit)
        {
            return false;
        }

        // Plain iterations that had made no headway in that time are no better bet.
        if (step.GG <= ConvincingFall * trial.GG || trial.Limit < trial.Iteration * planner.IterationCost)
        {
            trial = trial with { Iteration = step.Iteration, GG = step.GG, Limit = matrix.Spent + trial.Renewal };
            return false;
        }

        double wasted = (matrix.Spent + iterations) / planner.IterationCost;
        nextReview = (int)Math.Min(int.MaxValue, step.Iteration + (3 * wasted));
        ChangeTo(plain, Reason.MatrixFailed, isNew: false);
        return true;
    }

    /// <summary>Where a spell of preconditioning began, what it may have spent by its end, and what a further one may spend.</summary>
    private readonly record struct Trial(int Iteration, double GG, double Limit, double Renewal);
}
