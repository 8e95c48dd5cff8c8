using HpcCG.Evaluation;
using HpcCG.Matrices;

namespace HpcCG.Preconditioning;

/// <summary>Chooses how to solve with the whole Hessian, counting each way's operations and memory before any is made.</summary>
internal sealed class MatrixPlanner(Engine engine)
{
    /// <summary>What a preconditioned solve usually takes.</summary>
    private const int UsualSetUps = 3;
    private const int UsualIterations = 12;

    /// <summary>Both sides of the comparison are rough, and a wrong change costs more than a late one.</summary>
    private const double Margin = 1.4;
    private const double MostDenseBytes = 1 << 28;
    private const double MostPairs = 1 << 26;

    /// <summary>Surveying is scalar, and this many times a gradient.</summary>
    private const double SurveyInGradients = 8;

    /// <summary>A factor is exact where multigrid is not, so it is preferred on small grids.</summary>
    private const int FewestMultigridVariables = 400;

    private bool isSurveyed;
    private bool hasOrdered;
    private double refusedBudget;

    /// <summary>Of a conjugate-gradient iteration: a gradient, a curvature and the vectors.</summary>
    public double IterationCost => (2 * engine.GradientCost) + (6 * Costs.Element * engine.Dimension);

    private MatrixSurvey Survey => engine.Matrices.Survey;

    public void Begin()
    {
        isSurveyed = false;
        refusedBudget = 0;
    }

    /// <summary>A solver with which the whole solve should cost less than the budget, or null.</summary>
    public MatrixSolver? Plan(double budget)
    {
        if (budget < (UsualIterations * IterationCost) + (UsualSetUps * SurveyInGradients * engine.GradientCost))
        {
            return null;
        }

        double factorBudget = (budget - (UsualIterations * IterationCost)) / UsualSetUps / engine.Ranks.Size;
        MatrixSolver? own = engine.Length >= FewestMultigridVariables ? PlanOwnMultigrid() : null;
        MatrixSolver? solver = JoinRanks(own ?? PlanOwnCholesky(factorBudget));
        return solver is not null && Margin * CostOfSolve(solver) <= budget ? solver : null;
    }

    public double CostOfSolve(MatrixSolver solver) =>
        (solver.UsualIterations / 4.0 * solver.SetUpCost)
        + (solver.UsualIterations * (solver.SolveCost + IterationCost));

    public MatrixSolver? PlanMultigrid() => JoinRanks(PlanOwnMultigrid());

    public MatrixSolver? PlanCholesky() => JoinRanks(PlanOwnCholesky(budget: double.PositiveInfinity));

    private MatrixSolver? JoinRanks(MatrixSolver? own) =>
        engine.Ranks.ArePartitioned ? BlockJacobi.TryJoin(engine, own) : own;

    private Multigrid? PlanOwnMultigrid()
    {
        TakeSurvey();
        if (GridShape.Find(Survey, engine.Length) is not { } grid)
        {
            return null;
        }

        engine.Matrices.Multigrid.Plan(grid, Survey.Pairs);
        return engine.Matrices.Multigrid;
    }

    /// <summary>The cheaper factor, if one factorisation fits the budget.</summary>
    private MatrixSolver? PlanOwnCholesky(double budget)
    {
        if (engine.Length == 0)
        {
            return null;
        }

        TakeSurvey();
        DenseCholesky dense = engine.Matrices.Dense;
        dense.Plan(engine.Length, Survey.DenseAssemblyCost);
        bool isDenseAffordable = dense.Bytes <= MostDenseBytes && dense.SetUpCost <= budget;
        return PlanSparse(isDenseAffordable ? dense.SetUpCost : budget)
            ?? (MatrixSolver?)(isDenseAffordable ? dense : null);
    }

    private SparseCholesky? PlanSparse(double budget)
    {
        if (Survey.Pairs > MostPairs || Costs.OrderedEntry * Survey.Pairs > budget / 2 || budget < 4 * refusedBudget)
        {
            return null;
        }

        // The engine may have served another solver, whose order is not this one's to keep.
        SparseCholesky sparse = engine.Matrices.Sparse;
        if (!hasOrdered)
        {
            sparse.ForgetOrder();
            hasOrdered = true;
        }

        sparse.Pattern.Begin(engine.Length, (int)Survey.Pairs);
        engine.Curvature.Assemble(sparse.Pattern, isExact: false);
        bool isPlanned = sparse.TryPlan(budget);
        refusedBudget = isPlanned ? 0 : budget;
        return isPlanned ? sparse : null;
    }

    private void TakeSurvey()
    {
        if (!isSurveyed)
        {
            isSurveyed = true;
            Survey.Clear(engine.Length);
            engine.Curvature.Assemble(Survey, isExact: false);
        }
    }
}
