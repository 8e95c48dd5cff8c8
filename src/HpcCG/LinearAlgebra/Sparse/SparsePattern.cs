namespace HpcCG.LinearAlgebra;

/// <summary>Consecutive rows with the same indices, such as the residuals of one measurement. Their outer products are added up first.</summary>
/// <param name="Start">Where its indices start among all of them.</param>
/// <param name="Length">How many it has.</param>
/// <param name="Rows">The rows that share them.</param>
internal record struct Element(int Start, int Length, int Rows);

/// <summary>Where the entries and rows of a matrix lie, in the order in which they come.</summary>
internal sealed unsafe class SparsePattern(MatrixResources resources) : MatrixBuilder
{
    public const int MostRowsInAnElement = 8;

    private ulong signature;
    private double mostAdditions;

    public int Size { get; private set; }

    public PinnedList<(int I, int J)> Pairs { get; } = resources.NewList<(int, int)>();

    public PinnedList<Element> Elements { get; } = resources.NewList<Element>();

    public PinnedList<int> Indices { get; } = resources.NewList<int>();

    /// <summary>The rows that are left out, to be kept as a term of low rank.</summary>
    public int LongRows { get; private set; }

    /// <summary>The additions that an assembly makes.</summary>
    public long Additions { get; private set; }

    /// <summary>Whether there are more than it was to take. It has then passed over the rest.</summary>
    public bool IsTooLarge => Additions > mostAdditions;

    /// <summary>Tells patterns apart. Two that were taken for one would give a poor matrix, but never a slot out of bounds.</summary>
    public (int, int, int, int, long, ulong) Fingerprint =>
        (Size, Pairs.Count, Elements.Count, LongRows, Additions, signature);

    public ReadOnlySpan<int> IndicesOf(in Element element) => new(Indices.Items + element.Start, element.Length);

    public void Begin(int size, double mostAdditions)
    {
        this.mostAdditions = mostAdditions;
        Size = size;
        Pairs.Count = Elements.Count = Indices.Count = LongRows = 0;
        Additions = 0;
        signature = 0;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(ReadOnlySpan<Entry> entries)
    {
        Additions += entries.Length;
        if (IsTooLarge)
        {
            return;
        }

        (int, int)* next = Pairs.Append(entries.Length);
        ulong hash = signature;
        foreach ((int i, int j, _) in entries)
        {
            *next++ = (i, j);
            hash = Mix(hash, ((long)i << 32) + j);
        }

        signature = hash;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight)
    {
        if (IsTooLarge)
        {
            return;
        }

        signature = Mix(signature, row.Length);
        if (LowRankTerm.Takes(row.Length, Size, LongRows))
        {
            LongRows++;
        }
        else if (Elements.Count > 0 && Continues(Elements[Elements.Count - 1], row))
        {
            Elements[Elements.Count - 1].Rows++;
        }
        else
        {
            Elements.Add(new Element(Indices.Count, row.Length, Rows: 1));
            Additions += row.Length * (row.Length + 1L) / 2;
            int* next = Indices.Append(row.Length);
            foreach ((int index, _) in row)
            {
                signature = Mix(signature, *next++ = index);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static ulong Mix(ulong hash, long value) =>
        ulong.RotateLeft(hash, 23) + ((ulong)value * 0x9E3779B97F4A7C15);

    [MethodImpl(AggressiveInlining)]
    private bool Continues(in Element last, ReadOnlySpan<RowElement> row)
    {
        bool isSame = last.Length == row.Length && last.Rows < MostRowsInAnElement;
        for (int k = 0; k < row.Length && isSame; k++)
        {
            isSame = Indices[last.Start + k] == row[k].Index;
        }

        return isSame;
    }
}
