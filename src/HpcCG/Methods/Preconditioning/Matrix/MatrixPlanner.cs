using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Preconditioning;

/// <summary>Chooses how to solve with the whole Hessian, counting each way's operations and memory before any is made.</summary>
internal sealed class MatrixPlanner(SolveContext context)
{
    /// <summary>What a preconditioned solve usually takes.</summary>
    private const int UsualSetUps = 3;
    private const int UsualIterations = 12;

    /// <summary>Both sides of the comparison are rough, and a wrong change costs more than a late one.</summary>
    private const double Margin = 1.4;

    /// <summary>The part of a budget that may go on finding a pattern, which is lost if there is none.</summary>
    private const double ShareForPattern = 0.25;

    private const double MostDenseBytes = 1 << 28;
    private const double MostPairs = 1 << 26;

    /// <summary>Surveying is scalar, and this many times a gradient.</summary>
    private const double SurveyInGradients = 8;

    /// <summary>A factor is exact where multigrid is not, so it is preferred on small grids.</summary>
    private const int FewestMultigridVariables = 400;

    /// <summary>An interior-point solve takes about this many matrices, and two solves with each.</summary>
    private const int InteriorPointSetUps = 12;

    /// <summary>Multigrid does not solve exactly, so each of those solves takes several cycles.</summary>
    private const int CyclesForASolve = 6;

    /// <summary>The elements that it reads and writes besides, for each variable and matrix. Its loops are scalar.</summary>
    private const int InteriorPointTraffic = 300;

    private bool isSurveyed;
    private bool hasOrdered;
    private double refusedBudget;

    /// <summary>Of a conjugate-gradient iteration: a gradient, a curvature and the vectors.</summary>
    public double IterationCost =>
        (2 * context.Objective.GradientCost) + (6 * Costs.Element * context.Variables.Dimension);

    /// <summary>Whether multigrid has failed in this solve. A factor needs no smoothness, and may yet serve.</summary>
    public bool AvoidsMultigrid { get; set; }

    private MatrixSurvey Survey => context.Matrices.Survey;

    private bool HasPattern => context.Curvature.TryFindPattern(budget: double.PositiveInfinity);

    public void Begin()
    {
        isSurveyed = false;
        AvoidsMultigrid = false;
        refusedBudget = 0;
    }

    /// <summary>A solver with which the whole solve should cost less than the budget, or null.</summary>
    public MatrixSolver? Plan(double budget)
    {
        if (
            budget
                < (UsualIterations * IterationCost) + (UsualSetUps * SurveyInGradients * context.Objective.GradientCost)
            || !context.Curvature.TryFindPattern(ShareForPattern * budget)
        )
        {
            return null;
        }

        double factorBudget = (budget - (UsualIterations * IterationCost)) / UsualSetUps / context.Variables.Ranks.Size;
        MatrixSolver? own =
            context.Variables.Length >= FewestMultigridVariables && !AvoidsMultigrid ? PlanOwnMultigrid() : null;
        MatrixSolver? solver = JoinRanks(own ?? PlanOwnCholesky(factorBudget));
        return solver is not null && Margin * (CostOfSolve(solver) + CostOfFindingBounds(solver)) <= budget
            ? solver
            : null;
    }

    public double CostOfSolve(MatrixSolver solver) =>
        (solver.UsualIterations / 4.0 * (solver.SetUpCost + context.Curvature.ProbingCost))
        + (solver.UsualIterations * (solver.SolveCost + IterationCost));

    public MatrixSolver? PlanMultigrid() => HasPattern ? JoinRanks(PlanOwnMultigrid()) : null;

    public MatrixSolver? PlanCholesky() =>
        HasPattern ? JoinRanks(PlanOwnCholesky(budget: double.PositiveInfinity)) : null;

    /// <summary>A sparse factor that can be ordered and made once within the budget, or null. It takes no survey first.</summary>
    public MatrixSolver? PlanSparseFactor(double budget, double budgetForEachLevel) =>
        PlanSparse(budget, budgetForEachLevel);

    /// <summary>Bounds that hold some variables will mostly come to hold others, which takes an <see cref="InteriorPoint"/> solve.</summary>
    private double CostOfFindingBounds(MatrixSolver solver) =>
        context.Variables.IsBounded && !context.Variables.Ranks.ArePartitioned && HoldsMovableVariable()
            ? InteriorPointSetUps
                * (
                    solver.SetUpCost
                    + (2 * (solver is Multigrid ? CyclesForASolve : 1) * solver.SolveCost)
                    + (InteriorPointTraffic * Costs.Element * context.Variables.Dimension)
                )
            : 0;

    [MethodImpl(AggressiveOptimization)]
    private bool HoldsMovableVariable()
    {
        context.Engine.MoveToAcceptedPoint();
        for (int i = 0; i < context.Variables.Length; i++)
        {
            if (context.Engine.IsHeld(i) && !context.Variables.IsFixed(i))
            {
                return true;
            }
        }

        return false;
    }

    private MatrixSolver? JoinRanks(MatrixSolver? own) =>
        context.Variables.Ranks.ArePartitioned ? BlockJacobi.TryJoin(context, own) : own;

    private Multigrid? PlanOwnMultigrid()
    {
        TakeSurvey();
        if (GridShape.Find(Survey, context.Variables.Length) is not { } grid)
        {
            return null;
        }

        context.Matrices.Multigrid.Plan(grid, Survey.Pairs);
        return context.Matrices.Multigrid;
    }

    /// <summary>The cheaper factor, if one factorisation fits the budget.</summary>
    private MatrixSolver? PlanOwnCholesky(double budget)
    {
        if (context.Variables.Length == 0)
        {
            return null;
        }

        TakeSurvey();
        DenseCholesky dense = context.Matrices.Dense;
        dense.Plan(context.Variables.Length, Survey.DenseAssemblyCost);
        bool isDenseAffordable = dense.Bytes <= MostDenseBytes && dense.SetUpCost <= budget;
        return PlanSparse(isDenseAffordable ? dense.SetUpCost : budget)
            ?? (MatrixSolver?)(isDenseAffordable ? dense : null);
    }

    private SparseCholesky? PlanSparse(double budget, double budgetForEachLevel = 0)
    {
        // Ranks that sum their objectives send every pair to each other, before any is counted.
        double mostPairs = Math.Min(MostPairs, budget / 2 / Costs.OrderedEntry);
        bool hasTooMany = context.Objective.IsCollective
            ? TakeSurvey().Pairs > mostPairs
            : isSurveyed && Survey.SparsePairs > mostPairs;

        // A refusal by a count that is already known costs nothing, and so does not put off the next try.
        if (budget < 4 * refusedBudget || hasTooMany)
        {
            return null;
        }

        // The engine may have served another solver, whose order is not this one's to keep.
        SparseCholesky sparse = context.Matrices.Sparse;
        if (!hasOrdered)
        {
            sparse.ForgetOrder();
            hasOrdered = true;
        }

        sparse.Pattern.Begin(context.Variables.Length, mostPairs);
        context.Curvature.Assemble(sparse.Pattern, isExact: false);
        bool isPlanned = !sparse.Pattern.IsTooLarge && sparse.TryPlan(budget, budgetForEachLevel);
        refusedBudget = isPlanned ? 0 : budget;
        return isPlanned ? sparse : null;
    }

    private MatrixSurvey TakeSurvey()
    {
        if (!isSurveyed)
        {
            isSurveyed = true;
            Survey.Clear(context.Variables.Length);
            context.Curvature.Assemble(Survey, isExact: false);
        }

        return Survey;
    }
}
