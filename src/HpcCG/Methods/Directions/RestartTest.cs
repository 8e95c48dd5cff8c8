using HpcCG.CompilerServices;

namespace HpcCG.Directions;

/// <summary>Applies a <see cref="RestartRule"/> after each step.</summary>
internal struct RestartTest(RestartRule rule)
{
    private const int SettlingSteps = 3;

    private int steps;
    private int quadraticSteps;

    public static FormulaNeeds Needs(RestartRule rule) =>
        rule is RestartRule.Powell or RestartRule.Adaptive ? FormulaNeeds.GY : FormulaNeeds.Nothing;

    public void Reset()
    {
        steps = 0;
        quadraticSteps = 0;
    }

    public bool IsDue(in StepProducts step)
    {
        steps++;
        bool isDue = rule switch
        {
            RestartRule.Powell => Math.Abs(step.GP) >= 0.2 * step.GG,
            RestartRule.EveryN => steps >= step.Dimension,
            RestartRule.Adaptive => HasJustTurnedQuadratic(in step)
                || (steps >= SettlingSteps && Math.Abs(step.GP) >= 0.5 * step.GG),
            _ => false,
        };
        if (isDue)
        {
            Reset();
        }

        return isDue;
    }

    private bool HasJustTurnedQuadratic(in StepProducts step)
    {
        quadraticSteps = step.DepartureFromQuadratic <= 1e-3 ? quadraticSteps + 1 : 0;
        return quadraticSteps == SettlingSteps && steps > SettlingSteps;
    }
}
