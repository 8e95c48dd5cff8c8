using HpcCG.CompilerServices;
using HpcCG.Steering;

namespace HpcCG.Preconditioning;

/// <summary>
/// Decides when preconditioning pays. An easy problem ends before it is tried. After that the two ways take turns,
/// in ever longer spells, and the one that lowered f more for its cost gets the larger share.
/// </summary>
/// <param name="cost">The time of a preconditioned iteration, in plain ones.</param>
internal struct Wager(double cost)
{
    private int spellStart;
    private int spellLength = (int)Math.Ceiling(Tuning.Get("warm", 1) * cost);
    private double fall;
    private double otherRate;
    private double budget = Tuning.Get("budget", 30);
    private bool isProbe;

    public bool IsOn { get; private set; }

    public void Observe(in StepProducts step)
    {
        int done = step.Iteration - spellStart;
        if (done > spellLength - Window)
        {
            // From the slopes, since the values may differ only by rounding.
            fall -= 0.5 * step.Alpha * (step.GD + step.PD);
        }

        if (done < spellLength)
        {
            return;
        }

        double rate = fall / (Window * (IsOn ? cost : 1));
        bool stays = isProbe && rate > otherRate * (IsOn ? Tuning.Get("bias", 0.5) : 1);
        isProbe = !isProbe && spellStart > 0;
        IsOn = stays ? IsOn : !IsOn;
        budget *= isProbe || spellStart == 0 ? 1 : Tuning.Get("grow", 3);
        spellLength = (int)Math.Min(1e9, Math.Max(6, budget * (isProbe ? 0.1 : 1) * (IsOn ? 1 : cost)));
        (spellStart, fall, otherRate) = (step.Iteration, 0, rate);
    }

    private readonly int Window => Math.Max(1, isProbe ? spellLength * 2 / 3 : spellLength / 5);
}
