namespace HpcCG.CompilerServices;

/// <summary>Remembers that a kernel could not read something, so that the user's own method can raise the user's own exception.</summary>
internal struct FaultLog
{
    private bool hasMissed;
    private bool hasNullData;

    // A kernel reads some things that the user's method would not, so a fault may be harmless.
    private bool hasOriginalRun;

    [MethodImpl(AggressiveInlining)]
    public void NoteMiss() => hasMissed = true;

    public void NoteNullData() => hasNullData = true;

    /// <summary>Whether the user's own method must be run at this point, to throw if it is going to. It clears the faults.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool MustEvaluateOriginal(ObjectiveShape shape)
    {
        if (!(hasMissed | hasNullData))
        {
            return false;
        }

        bool mustEvaluate = !hasOriginalRun || (hasMissed && shape.FaultsDependOnPoint);
        hasMissed = false;
        hasNullData = false;
        hasOriginalRun = true;
        return mustEvaluate;
    }
}
