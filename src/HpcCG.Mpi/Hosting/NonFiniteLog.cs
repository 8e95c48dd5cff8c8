namespace HpcCG.Mpi.Hosting;

/// <summary>Remembers when this rank last had a number that was not finite, so that a failure can name the rank.</summary>
internal sealed class NonFiniteLog
{
    private long evaluations;

    /// <summary>Zero if it never had. The rank with the highest mark is to blame.</summary>
    public double Mark { get; private set; }

    /// <summary>Notes an evaluation of this rank's own terms.</summary>
    public void Note(bool isFinite)
    {
        evaluations++;
        Mark = isFinite ? Mark : evaluations;
    }

    /// <summary>A NaN in an own element of the gradient may have come from a neighbour's terms, so it counts for a little less.</summary>
    public void NoteGradientOfOwner(bool isFinite) => Mark = isFinite ? Mark : Math.Max(Mark, evaluations - 0.5);
}
