using HpcCG.CompilerServices;
using HpcCG.Preconditioning;

namespace HpcCG.Choosing;

/// <summary>Keeps the accounts of a spell of preconditioning by the whole Hessian, for <see cref="MatrixRules"/> to judge.</summary>
internal struct MatrixSpell
{
    /// <summary>A spell may cost this many times what a solve with the matrix usually does.</summary>
    private const double Allowance = 3;

    private readonly HessianSolver matrix;
    private readonly double iterationCost;
    private readonly double renewal;
    private readonly double spentBefore;
    private int firstIteration;
    private double firstGG;
    private double limit;
    private int shortSteps;
    private int boundedSteps;

    public MatrixSpell(HessianSolver matrix, MatrixPlanner planner, in StepProducts step, double budget)
    {
        this.matrix = matrix;
        iterationCost = planner.IterationCost;
        renewal = Allowance * planner.CostOfSolve(matrix.Solver);
        spentBefore = matrix.Spent + (step.Iteration * iterationCost);
        boundedSteps = matrix.BoundedSteps;
        Renew(in step, Math.Min(budget, renewal));
    }

    /// <summary>What the matrix has cost, in plain iterations.</summary>
    public double Waste { get; private set; }

    public bool IsOver(in StepProducts step)
    {
        shortSteps = step.Alpha < MatrixRules.ShortStep ? shortSteps + 1 : 0;
        double spent = matrix.Spent + ((step.Iteration - firstIteration) * iterationCost);
        SpellVerdict verdict = MatrixRules.Review(
            new SpellFacts(spent, limit, step.GG / firstGG, spentBefore)
            {
                ShortSteps = shortSteps,
                HasSettledBounds = matrix.BoundedSteps != boundedSteps,
            }
        );
        boundedSteps = matrix.BoundedSteps;
        Waste = spent / iterationCost;
        if (verdict == SpellVerdict.Renew)
        {
            Renew(in step, renewal);
        }

        return verdict == SpellVerdict.GiveUp;
    }

    private void Renew(in StepProducts step, double budget) =>
        (firstIteration, firstGG, limit) = (step.Iteration, step.GG, matrix.Spent + budget);
}
