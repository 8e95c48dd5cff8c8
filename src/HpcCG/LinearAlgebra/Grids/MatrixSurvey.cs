namespace HpcCG.LinearAlgebra;

/// <summary>Counts the entries of a matrix, and notes how far from the diagonal they lie.</summary>
internal sealed class MatrixSurvey : MatrixBuilder
{
    private const int Slots = 509;
    private const int MostOffsets = 200;
    private const int LongestStencilRow = 9;

    private readonly (int Offset, int Count)[] histogram = new (int, int)[Slots];
    private int offsetCount;
    private int size;
    private double longPairs;

    /// <summary>The entries, with those of outer products.</summary>
    public double Pairs { get; private set; }

    /// <summary>Those of them that a sparse factor must hold. It may keep long rows out, as a term of low rank.</summary>
    public double SparsePairs => Pairs - longPairs;

    /// <summary>What it costs to assemble as a dense matrix.</summary>
    public double DenseAssemblyCost { get; private set; }

    /// <summary>Whether its entries lie on few enough diagonals for a grid.</summary>
    public bool MayBeStencil => offsetCount <= MostOffsets;

    /// <summary>The distances from the diagonal, each with its number of entries. Unused slots count none.</summary>
    public ReadOnlySpan<(int Offset, int Count)> Offsets => histogram;

    public void Clear(int length)
    {
        Array.Clear(histogram);
        size = length;
        offsetCount = 0;
        Pairs = longPairs = 0;
        DenseAssemblyCost = 0;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(ReadOnlySpan<Entry> entries)
    {
        Pairs += entries.Length;
        DenseAssemblyCost += Costs.Entry * entries.Length;
        for (int k = 0; k < entries.Length && MayBeStencil; k++)
        {
            if (entries[k].I != entries[k].J)
            {
                Note(Math.Abs(entries[k].I - entries[k].J));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight)
    {
        if (row.Length <= LongestStencilRow && MayBeStencil)
        {
            base.AddOuterProduct(row, weight);
            return;
        }

        double pairs = row.Length * (row.Length + 1.0) / 2;
        offsetCount = MostOffsets + 1;
        Pairs += pairs;
        longPairs += LowRankTerm.Takes(row.Length, size, 0) ? pairs : 0;
        DenseAssemblyCost += DenseMatrix.IsLong(row.Length, size)
            ? (Costs.Entry * row.Length) + (Costs.DenseMultiplyAdd * size * size / 2)
            : Costs.Entry * pairs;
    }

    /// <summary>Adds the findings of a survey of other terms.</summary>
    public void Merge(
        double pairs,
        double denseAssemblyCost,
        bool mayBeStencil,
        ReadOnlySpan<(int Offset, int Count)> offsets
    )
    {
        Pairs += pairs;
        DenseAssemblyCost += denseAssemblyCost;
        offsetCount = mayBeStencil ? offsetCount : MostOffsets + 1;
        foreach ((int offset, int count) in offsets)
        {
            if (count > 0 && MayBeStencil)
            {
                Note(offset, count);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Note(int offset, int count = 1)
    {
        uint slot = (uint)offset % Slots;
        while (histogram[slot].Offset != offset)
        {
            if (histogram[slot].Count == 0)
            {
                histogram[slot].Offset = offset;
                offsetCount++;
                break;
            }

            slot = (slot + 1) % Slots;
        }

        histogram[slot].Count += count;
    }
}
