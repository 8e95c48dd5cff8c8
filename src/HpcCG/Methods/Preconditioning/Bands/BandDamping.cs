using HpcCG.CompilerServices;
using HpcCG.Evaluation;

namespace HpcCG.Preconditioning;

/// <summary>
/// Enlarges the diagonal of the bands after a step that the search cut short, as Marquardt (1963) does. A band that is
/// nearly singular asks for a long step along its softest direction, and nothing in a single pivot shows that.
/// </summary>
internal sealed unsafe class BandDamping(SolveContext context)
{
    /// <summary>Bands that describe f give steps of about 1.</summary>
    private const double ShortStep = 0.3,
        FullStep = 0.6;

    /// <summary>It falls fast, since one short step restores it.</summary>
    private const double Relief = 20;

    /// <summary>Less is lost in rounding, and with more the couplings no longer count.</summary>
    private const double Least = 1e-14,
        Most = 10;

    private double share;
    private int lastIteration;
    private bool wasShort;

    public void Begin() => (share, lastIteration, wasShort) = (0, int.MinValue, false);

    /// <summary>Notes the step before a direction that the bands will shape, and tells whether the damping is to change.</summary>
    public bool Review(in StepProducts step)
    {
        bool wasPreconditioned = step.Iteration == lastIteration + 1;
        bool isRelieved = wasPreconditioned && share > 0 && step.Alpha > FullStep;
        lastIteration = step.Iteration;
        wasShort = wasPreconditioned && step.Alpha < ShortStep;
        share =
            !isRelieved ? share
            : share < Least ? 0
            : share / Relief;
        return wasShort || isRelieved;
    }

    /// <summary>After a short step, it first grows by as much as would have made that step the right length.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddTo(double* diagonal, in StepProducts step)
    {
        if (
            wasShort
            && ((1 / step.Alpha) - 1) * -step.PD / CurvatureOf(diagonal)
                is > 0
                    and < double.PositiveInfinity
                    and var lack
        )
        {
            share = Math.Min(Most, share + lack);
        }

        for (int i = 0; share > 0 && i < context.Variables.Length; i++)
        {
            diagonal[i] += share * Math.Abs(diagonal[i]);
        }
    }

    /// <summary>Along the last direction.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double CurvatureOf(double* diagonal)
    {
        double* d = context.Engine.D;
        double sum = 0;
        for (int i = 0; i < context.Variables.Length; i++)
        {
            sum += Math.Abs(diagonal[i]) * d[i] * d[i];
        }

        return context.Variables.Ranks.Sum(sum);
    }
}
