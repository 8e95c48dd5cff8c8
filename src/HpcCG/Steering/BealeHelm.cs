using HpcCG.CompilerServices;
using HpcCG.Solving;
using HpcCG.Vectors;

namespace HpcCG.Steering;

/// <summary>Beale's three terms: the direction stays conjugate to the one at the last restart, which is kept.</summary>
internal sealed unsafe class BealeHelm(Engine engine, string name, MinimizeOptions options) : Helm(engine, name, options.Restart ?? RestartRule.Powell)
{
    private double* keptD;
    private double* keptY;
    private double keptDY;
    private bool hasKept;

    protected override void Prepare()
    {
        keptD = Engine.Lend();
        keptY = Engine.Lend();
    }

    protected override void Restart(in StepProducts step)
    {
        hasKept = false;
        TurnDownhill();
    }

    protected override bool Continue(in StepProducts step)
    {
        double onKept = 0;
        if (IsRestartDue(in step) || !hasKept)
        {
            (keptDY, hasKept) = (Engine.Sweep(new StoreSecant(keptD, keptY, 1, Engine.D, Engine.G, Engine.Previous, Engine.IsBounded)).GD, true);
        }
        else
        {
            onKept = Engine.Sweep(new Dot(Engine.G, keptY)).GD / keptDY;
        }

        Coefficients coefficients = new(-1, onKept, step.GY / step.DY, 0);
        if (coefficients.IsFinite)
        {
            Engine.Turn(in coefficients, keptD, WantsCurvature);
        }

        return coefficients.IsFinite;
    }
}
