using HpcCG.LinearAlgebra;

namespace HpcCG.Mpi.Partitions;

/// <summary>
/// Passes on the entries of the Hessian that join this rank's own variables. Each ghost's diagonal goes to its owner,
/// whose block would otherwise take its edge to be free, and could be singular.
/// </summary>
internal sealed class DiagonalBlock(Halo halo, int owned) : MatrixBuilder
{
    private readonly double[] ghostDiagonal = new double[halo.Ghosts];
    private Entry[] keptEntries = [];
    private RowElement[] keptRow = [];
    private MatrixBuilder? target;

    public void Begin(MatrixBuilder builder)
    {
        target = builder;
        Array.Clear(ghostDiagonal);
    }

    public override void Add(ReadOnlySpan<Entry> entries)
    {
        keptEntries = keptEntries.Length < entries.Length ? new Entry[entries.Length] : keptEntries;
        int count = 0;
        foreach (Entry entry in entries)
        {
            if (entry.I < owned && entry.J < owned)
            {
                keptEntries[count++] = entry;
            }
            else if (entry.I == entry.J)
            {
                ghostDiagonal[entry.I - owned] += 2 * entry.Value;
            }
        }

        target!.Add(keptEntries.AsSpan(0, count));
    }

    public override void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight)
    {
        keptRow = keptRow.Length < row.Length ? new RowElement[row.Length] : keptRow;
        int count = 0;
        foreach (RowElement element in row)
        {
            if (element.Index < owned)
            {
                keptRow[count++] = element;
            }
            else
            {
                ghostDiagonal[element.Index - owned] += weight * element.Value * SumAt(row, element.Index);
            }
        }

        target!.AddOuterProduct(keptRow.AsSpan(0, count), weight);
    }

    /// <summary>Adds what the neighbours' terms give to the diagonal, or zeros in the same places.</summary>
    public void AddNeighbours(bool needsValues)
    {
        ReadOnlySpan<int> places = halo.ExportedPlaces;
        ReadOnlySpan<double> values = needsValues ? halo.SendToOwners(ghostDiagonal) : new double[places.Length];
        for (int k = 0; k < places.Length; k++)
        {
            target!.Add([new Entry(places[k], places[k], values[k] / 2)]);
        }
    }

    /// <summary>An index may repeat in a row.</summary>
    private static double SumAt(ReadOnlySpan<RowElement> row, int index)
    {
        double sum = 0;
        foreach (RowElement element in row)
        {
            sum += element.Index == index ? element.Value : 0;
        }

        return sum;
    }
}
