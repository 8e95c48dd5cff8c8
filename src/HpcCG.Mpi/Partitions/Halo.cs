using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Partitions;

/// <summary>Moves values from their owners to the ghosts, and contributions back. A vector holds its own elements and then the ghosts.</summary>
internal sealed unsafe class Halo
{
    private const int MostVectors = 2;

    private readonly ICommunicator communicator;
    private readonly Neighbour[] owners;
    private readonly Neighbour[] readers;

    private readonly int owned;

    /// <summary>The place of each ghost among the ghosts, in the order of their owners.</summary>
    private readonly int[] ghostPlaces;
    private readonly int[] exportedPlaces;
    private readonly double[] ghostBuffer;
    private readonly double[] exportBuffer;

    public Halo(ICommunicator communicator, Layout layout, long[] ghosts)
    {
        this.communicator = communicator;
        owned = layout.Owned;
        ghostPlaces = [.. Enumerable.Range(0, ghosts.Length).OrderBy(k => ghosts[k])];
        int[] wanted = new int[communicator.Size];
        foreach (long ghost in ghosts)
        {
            wanted[layout.OwnerOf(ghost)]++;
        }

        int[] offered = new int[communicator.Size];
        communicator.AllToAll(wanted, offered);
        (owners, readers) = (NeighboursIn(wanted), NeighboursIn(offered));

        // A double holds any index exactly.
        double[] requested = new double[offered.Sum()];
        communicator.Exchange(owners, [.. ghostPlaces.Select(k => (double)ghosts[k])], readers, requested, width: 1);
        exportedPlaces = [.. requested.Select(index => (int)((long)index - layout.First))];
        ghostBuffer = new double[MostVectors * ghostPlaces.Length];
        exportBuffer = new double[MostVectors * exportedPlaces.Length];
    }

    public int Ghosts => ghostPlaces.Length;

    /// <summary>The own variables that other ranks read, once for each reader.</summary>
    public ReadOnlySpan<int> ExportedPlaces => exportedPlaces;

    /// <summary>Fills the ghosts of one vector, or of two in the same message.</summary>
    public void Fill(double* first, double* second = null)
    {
        int width = second is null ? 1 : 2;
        for (int k = 0; k < exportedPlaces.Length; k++)
        {
            exportBuffer[width * k] = first[exportedPlaces[k]];
            if (second is not null)
            {
                exportBuffer[(width * k) + 1] = second[exportedPlaces[k]];
            }
        }

        communicator.Exchange(readers, exportBuffer, owners, ghostBuffer, width);
        for (int k = 0; k < ghostPlaces.Length; k++)
        {
            first[owned + ghostPlaces[k]] = ghostBuffer[width * k];
            if (second is not null)
            {
                second[owned + ghostPlaces[k]] = ghostBuffer[(width * k) + 1];
            }
        }
    }

    /// <summary>Adds each ghost's element to its owner's.</summary>
    public void AddToOwners(double* vector)
    {
        ReadOnlySpan<double> contributions = SendToOwners(new ReadOnlySpan<double>(vector + owned, Ghosts));
        for (int k = 0; k < exportedPlaces.Length; k++)
        {
            vector[exportedPlaces[k]] += contributions[k];
        }
    }

    /// <summary>Sends each ghost's element to its owner, and returns those received, in the order of <see cref="ExportedPlaces"/>.</summary>
    public ReadOnlySpan<double> SendToOwners(ReadOnlySpan<double> ghosts)
    {
        for (int k = 0; k < ghostPlaces.Length; k++)
        {
            ghostBuffer[k] = ghosts[ghostPlaces[k]];
        }

        communicator.Exchange(owners, ghostBuffer, readers, exportBuffer, width: 1);
        return exportBuffer.AsSpan(0, exportedPlaces.Length);
    }

    private static Neighbour[] NeighboursIn(int[] counts) =>
        [.. counts.Select((count, rank) => new Neighbour(rank, count)).Where(neighbour => neighbour.Count > 0)];
}
