using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>The lower triangle of a symmetric matrix. Long rows are gathered, and their outer products added in blocks.</summary>
internal sealed unsafe class DenseMatrix(BufferSet buffers) : MatrixBuilder
{
    private const int RowsInABlock = 32;
    private const int ShortestBlockedRow = 6;

    private readonly PinnedBuffer elementBuffer = buffers.Add();
    private readonly PinnedBuffer rowBuffer = buffers.Add();
    private readonly PinnedBuffer workBuffer = buffers.Add();
    private Panel rows;
    private Panel weightedRows;
    private int rowCount;

    public override bool IsDense => true;

    public int Size { get; private set; }

    public Panel Lower { get; private set; }

    /// <summary>Room for a block of a product.</summary>
    public double* Work { get; private set; }

    public ref double this[int i, int j] => ref Lower.Column(Math.Min(i, j))[Math.Max(i, j)];

    public static bool IsLong(int rowLength, int size) => rowLength >= ShortestBlockedRow && 8L * rowLength >= size;

    public void Clear(int size)
    {
        Size = size;
        Lower = new Panel(elementBuffer.Cleared<double>(((long)size * size) + Panel.Slack), size, size);
        Work = workBuffer.Reserve(Panel.Block * Panel.Padded(size));
        rows = default;
        rowCount = 0;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(ReadOnlySpan<Entry> entries)
    {
        foreach ((int i, int j, double value) in entries)
        {
            this[i, j] += i == j ? 2 * value : value;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight)
    {
        if (!IsLong(row.Length, Size))
        {
            base.AddOuterProduct(row, weight);
            return;
        }

        if (rows.Rows == 0)
        {
            double* storage = rowBuffer.Cleared<double>((2L * RowsInABlock * Size) + Panel.Slack);
            rows = new Panel(storage, Size, RowsInABlock);
            weightedRows = new Panel(rows.Column(RowsInABlock), Size, RowsInABlock);
        }

        double* gathered = rows.Column(rowCount);
        new Span<double>(gathered, Size).Clear();
        foreach ((int index, double value) in row)
        {
            gathered[index] += value;
        }

        Hardware.Run(new Scale(weightedRows.Column(rowCount), weight, gathered), Size);
        if (++rowCount == RowsInABlock)
        {
            Complete();
        }
    }

    /// <summary>Adds the rows that are still waiting.</summary>
    public void Complete()
    {
        for (int start = 0; start < Size && rowCount > 0; start += Panel.Block)
        {
            rows.MultiplyBlock(in weightedRows, start, rowCount, Work);
            Lower.AddBlock(start, 1, Work);
        }

        rowCount = 0;
    }

    /// <summary>Cuts a variable off from the others.</summary>
    public void Isolate(int variable)
    {
        for (int other = 0; other < Size; other++)
        {
            this[variable, other] = other == variable ? Math.Abs(this[variable, other]) : 0;
        }
    }
}
