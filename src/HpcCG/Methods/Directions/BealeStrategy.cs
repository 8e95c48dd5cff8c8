using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>Beale's three terms: the direction stays conjugate to the one at the last restart, which is kept.</summary>
internal sealed unsafe class BealeStrategy(SolveContext context, string name, MinimizeOptions options)
    : DirectionStrategy(context, name, options.Restart ?? RestartRule.Powell)
{
    private double* keptD;
    private double* keptY;
    private double keptDY;
    private bool hasKept;

    protected override void Prepare()
    {
        keptD = Memory.Lend();
        keptY = Memory.Lend();
    }

    protected override void Restart(in StepProducts step)
    {
        hasKept = false;
        SetSteepestDescent();
    }

    protected override bool Continue(in StepProducts step)
    {
        double onKept = 0;
        if (IsRestartDue(in step) || !hasKept)
        {
            keptDY = Engine.StoreSecant(keptD, keptY, alpha: 1).SY;
            hasKept = true;
        }
        else
        {
            onKept = Engine.SweepSum(new Dot(Engine.G, keptY)) / keptDY;
        }

        Coefficients coefficients = new(-1, onKept, step.GY / step.DY, 0);
        if (coefficients.IsFinite)
        {
            Engine.UpdateDirection(in coefficients, keptD, WantsCurvature);
        }

        return coefficients.IsFinite;
    }
}
