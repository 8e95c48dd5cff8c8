using HpcCG.Arguments;
using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Partitions;

/// <summary>The consecutive range of variables that each rank owns.</summary>
internal sealed class Layout
{
    private readonly long[] starts;
    private readonly int rank;

    public Layout(ICommunicator communicator, int owned)
    {
        rank = communicator.Rank;
        int[] lengths = communicator.Gather(owned);
        starts = new long[lengths.Length + 1];
        for (int k = 0; k < lengths.Length; k++)
        {
            starts[k + 1] = starts[k] + lengths[k];
        }
    }

    public long Dimension => starts[^1];

    public long First => starts[rank];

    public int Owned => (int)(starts[rank + 1] - First);

    public long FirstOf(int owner) => starts[owner];

    public int OwnerOf(long index)
    {
        int found = Array.BinarySearch(starts, index);
        int owner = found >= 0 ? found : ~found - 1;

        // Ranks that own nothing share their start with the next.
        while (starts[owner + 1] <= index)
        {
            owner++;
        }

        return owner;
    }

    public void CheckGhosts(long[] ghosts)
    {
        if (Dimension == 0)
        {
            throw Require.Bad("x", $"No rank owns any variable.");
        }

        HashSet<long> seen = [];
        for (int k = 0; k < ghosts.Length; k++)
        {
            string? flaw =
                ghosts[k] < 0 || ghosts[k] >= Dimension
                    ? Require.Text($"but the variables run from 0 to {Dimension - 1}")
                : OwnerOf(ghosts[k]) == rank ? Require.Text($"but this rank itself owns {First} to {First + Owned - 1}")
                : !seen.Add(ghosts[k]) ? "which is already in the list"
                : null;
            if (flaw is not null)
            {
                throw Require.Bad(nameof(ghosts), $"ghosts[{k}] is {ghosts[k]}, {flaw}.");
            }
        }
    }
}
