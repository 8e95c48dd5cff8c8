using HpcCG.CompilerServices;

namespace HpcCG.Preconditioning;

/// <summary>
/// Decides when preconditioning pays. An easy problem ends before it is tried. After that, each long spell of one way
/// is followed by a short probe of the other, and whichever lowered f more for its cost gets the next, longer spell.
/// </summary>
/// <param name="cost">The time of a preconditioned iteration, in plain ones.</param>
/// <param name="isRough">Whether the bands leave out couplings that may matter, so that they must prove themselves at once.</param>
internal struct Wager(double cost, bool isRough)
{
    /// <summary>In the time of plain iterations.</summary>
    private const int FirstSpell = 150;
    private const int Growth = 3;
    private const int ShortestSpell = 6;
    private const int Audition = 3;

    /// <summary>How far g.g must fall, on average, in each step of an audition.</summary>
    private const double ConvincingFall = 0.3;

    private Phase phase = Phase.WarmUp;
    private int start;
    private int length = (int)Math.Ceiling(cost);
    private double spell = FirstSpell;
    private double fall;
    private double rateBefore;
    private double firstGG;

    private enum Phase
    {
        WarmUp,
        Audition,
        Spell,
        Probe,
    }

    public bool IsOn { get; private set; }

    // The end of a spell, or a probe once it has got going.
    private readonly int Window => Math.Max(1, phase == Phase.Probe ? length * 2 / 3 : length / 5);

    public void Observe(in StepProducts step)
    {
        int done = step.Iteration - start;

        // From the slopes, since the values may differ only by rounding.
        fall -= done > length - Window ? 0.5 * step.Alpha * (step.GD + step.PD) : 0;
        bool hasFlopped = phase == Phase.Audition && step.GG > firstGG * Math.Pow(ConvincingFall, done);
        if (done >= length || hasFlopped)
        {
            double rate = fall / (Window * (IsOn ? cost : 1));
            (phase, IsOn) = Next(hasFlopped, rate);
            (start, length, fall, rateBefore, firstGG) = (step.Iteration, LengthOfPhase(), 0, rate, step.GG);
            spell *= phase == Phase.Probe ? Growth : 1;
        }
    }

    // A probe comes later, when there is less left to fall, and a preconditioner's gain tends to grow.
    private readonly (Phase, bool) Next(bool hasFlopped, double rate) => phase switch
    {
        Phase.WarmUp => (isRough ? Phase.Audition : Phase.Spell, true),
        Phase.Audition => (Phase.Spell, !hasFlopped),
        Phase.Spell => (Phase.Probe, !IsOn),
        _ => (Phase.Spell, rate > rateBefore * (IsOn ? 0.5 : 1) ? IsOn : !IsOn),
    };

    private readonly int LengthOfPhase() =>
        phase == Phase.Audition ? Audition : (int)Math.Clamp(spell * (phase == Phase.Probe ? 0.1 : 1) / (IsOn ? cost : 1), ShortestSpell, 1e9);
}
