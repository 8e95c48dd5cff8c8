using HpcCG.CompilerServices;

namespace HpcCG.Evaluation;

/// <summary>Decides when a gradient that has met a tie is taken again on both sides.</summary>
internal sealed class TieWatch
{
    private bool isLooking;

    /// <summary>Whether a gradient has met a tie without a look at both sides.</summary>
    public bool HasUncheckedTie { get; private set; }

    /// <summary>Whether a gradient has met a tie since the start was evaluated.</summary>
    public bool HasMetTie { get; private set; }

    /// <summary>Whether the last look at both sides of a tie corrected the gradient.</summary>
    public bool HasMendedTie { get; private set; }

    public void Begin()
    {
        isLooking = true;
        HasUncheckedTie = false;
        HasMetTie = false;
        HasMendedTie = false;
    }

    /// <summary>Notes the ties of the gradient pass that gave this value.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool MustLook(Pass pass, double value)
    {
        bool isTied = pass.Ties > 0 && double.IsFinite(value);
        HasUncheckedTie |= isTied && !isLooking;
        HasMetTie |= isTied;
        return isTied && isLooking;
    }

    /// <summary>A tie that did no harm tends to recur, as at a true kink. The next look is then put off until the solve would end.</summary>
    public void NoteLook(bool hasMended)
    {
        HasMendedTie = hasMended;
        isLooking = hasMended;
    }
}
