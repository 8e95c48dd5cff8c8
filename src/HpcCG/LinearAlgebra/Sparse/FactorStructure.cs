using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>Consecutive columns of a factor that have the same rows.</summary>
/// <param name="FirstColumn">Its first column.</param>
/// <param name="Columns">How many it has.</param>
/// <param name="FirstRow">Where its rows start among all the rows. Its own columns come first.</param>
/// <param name="Rows">How many it has.</param>
/// <param name="FirstValue">Where its panel starts.</param>
internal readonly record struct Supernode(int FirstColumn, int Columns, int FirstRow, int Rows, int FirstValue);

/// <summary>The order of the variables, and where the elements of a sparse Cholesky factor lie.</summary>
internal sealed unsafe class FactorStructure(BufferSet buffers)
{
    private const int MostValues = 1 << 27;

    private readonly PinnedBuffer indexBuffer = buffers.Add();
    private readonly PinnedBuffer supernodeBuffer = buffers.Add();
    private readonly List<int> rows = [];
    private int columnCount;
    private int firstColumn;
    private int firstRow;

    /// <summary>The column of each variable.</summary>
    public int* ColumnOf { get; private set; }

    /// <summary>The supernode of each column.</summary>
    public int* SupernodeOf { get; private set; }

    public Supernode* Supernodes { get; private set; }

    public int Count { get; private set; }

    public long Values { get; private set; }

    public int MostRows { get; private set; }

    /// <summary>Of one factorisation.</summary>
    public double Cost { get; private set; }

    public bool FitsInMemory => Values <= MostValues;

    public Span<int> RowsOf(in Supernode node) => CollectionsMarshal.AsSpan(rows).Slice(node.FirstRow, node.Rows);

    public void Begin(int size)
    {
        ColumnOf = indexBuffer.Cleared<int>(2L * size);
        SupernodeOf = ColumnOf + size;
        Supernodes = supernodeBuffer.Cleared<Supernode>(size);
        rows.Clear();
        columnCount = 0;
        firstColumn = 0;
        firstRow = 0;
        Count = 0;
        Values = 0;
        MostRows = 0;
        Cost = 0;
    }

    [MethodImpl(AggressiveInlining)]
    public void AddColumn(int variable)
    {
        ColumnOf[variable] = columnCount;
        SupernodeOf[columnCount++] = Count;
        rows.Add(variable);
    }

    [MethodImpl(AggressiveInlining)]
    public void AddRow(int variable) => rows.Add(variable);

    [MethodImpl(AggressiveOptimization)]
    public void EndSupernode()
    {
        Supernode node = new(firstColumn, columnCount - firstColumn, firstRow, rows.Count - firstRow, (int)Values);
        Supernodes[Count++] = node;
        Values += (long)node.Rows * node.Columns;
        MostRows = Math.Max(MostRows, node.Rows);
        double below = node.Rows - node.Columns;
        double multiplyAdds = node.Columns * ((below * node.Rows / 2) + (node.Columns * (double)node.Columns / 6));
        Cost +=
            (Costs.SparseMultiplyAdd * multiplyAdds)
            + (Costs.FactorElement * node.Rows * (double)node.Rows)
            + (10 * node.Columns);
        firstColumn = columnCount;
        firstRow = rows.Count;
    }

    /// <summary>Renumbers the rows by the finished order.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void End()
    {
        foreach (ref int row in CollectionsMarshal.AsSpan(rows))
        {
            row = ColumnOf[row];
        }

        for (int k = 0; k < Count; k++)
        {
            RowsOf(Supernodes[k])[Supernodes[k].Columns..].Sort();
        }
    }

    /// <summary>Where the factor keeps the entry of two variables.</summary>
    [MethodImpl(AggressiveInlining)]
    public int SlotOf(int i, int j)
    {
        int column = Math.Min(ColumnOf[i], ColumnOf[j]);
        int row = Math.Max(ColumnOf[i], ColumnOf[j]);
        ref Supernode node = ref Supernodes[SupernodeOf[column]];
        int position = row - node.FirstColumn < node.Columns ? row - node.FirstColumn : RowsOf(node).IndexOf(row);
        return node.FirstValue + ((column - node.FirstColumn) * node.Rows) + position;
    }
}
