using HpcCG.CompilerServices;
using HpcCG.Evaluation;

namespace HpcCG.Directions;

/// <summary>The gradient plus the mean of the last few directions, each weighted by the beta that followed its step.</summary>
internal sealed unsafe class MultiTermStrategy(
    SolveContext context,
    string name,
    MinimizeOptions options,
    IFormula beta,
    int terms,
    double gamma
) : DirectionStrategy(context, name, options.Restart ?? RestartRule.Adaptive)
{
    private readonly DirectionHistory history = new(context, terms);
    private double* sum;

    protected override void Prepare()
    {
        sum = Memory.Lend();
        history.Begin();
    }

    protected override void Restart(in StepProducts step)
    {
        history.Clear();
        SetSteepestDescent();
    }

    protected override bool Continue(in StepProducts step)
    {
        if (IsRestartDue(in step))
        {
            RestartMethod(in step);
            return true;
        }

        double weight = beta.Combine(in step).D / terms;
        if (double.IsFinite(weight))
        {
            history.AddCurrentDirection(weight);
            history.Sum(sum, -gamma);
            Engine.UpdateDirection(new Coefficients(0, 1, 0, 0), sum, WantsCurvature);
        }

        return double.IsFinite(weight);
    }
}
