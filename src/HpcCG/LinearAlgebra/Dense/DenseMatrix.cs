using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>The lower triangle of a symmetric matrix. Long rows are gathered, and their outer products added in blocks.</summary>
internal sealed unsafe class DenseMatrix(MatrixResources resources) : MatrixBuilder
{
    private const int RowsInABlock = 32;
    private const int ShortestBlockedRow = 6;

    private readonly PinnedBuffer elementBuffer = resources.NewBuffer();
    private readonly PinnedBuffer rowBuffer = resources.NewBuffer();
    private readonly PinnedList<int> identity = resources.NewList<int>();
    private Panel rows;
    private Panel negatedRows;
    private int rowCount;

    public override bool IsDense => true;

    public int Size { get; private set; }

    public Panel Lower { get; private set; }

    public ref double this[int i, int j] => ref Lower.Column(Math.Min(i, j))[Math.Max(i, j)];

    public static bool IsLong(int rowLength, int size) => rowLength >= ShortestBlockedRow && 8L * rowLength >= size;

    public void Clear(int size)
    {
        Size = size;
        Lower = new Panel(resources.ClearInTime(elementBuffer, ((long)size * size) + Panel.Slack), size, size, size);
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
            rows = new Panel(storage, Size, RowsInABlock, Size);
            negatedRows = new Panel(rows.Column(RowsInABlock), Size, RowsInABlock, Size);
        }

        double* gathered = rows.Column(rowCount);
        new Span<double>(gathered, Size).Clear();
        foreach ((int index, double value) in row)
        {
            gathered[index] += value;
        }

        Hardware.Run(new Scale(negatedRows.Column(rowCount), -weight, gathered), Size);
        if (++rowCount == RowsInABlock)
        {
            Complete();
        }
    }

    /// <summary>Adds the rows that are still waiting.</summary>
    public void Complete()
    {
        // A small matrix is always completed, since not all who read one look at the deadline.
        if (rowCount > 0 && (Size <= FactorStructure.MostColumns || !resources.Deadline.HasPassed))
        {
            SubtractNegatedRows();
        }

        rowCount = 0;
    }

    private void SubtractNegatedRows()
    {
        while (identity.Count < Size)
        {
            identity.Add(identity.Count);
        }

        PanelProduct product = new()
        {
            Left = new Panel(rows.Column(0), Size, rowCount, Size),
            Right = negatedRows.Column(0),
            Target = Lower,
            Variables = identity.Items,
            PositionOf = identity.Items,
        };
        for (int start = 0; start < Size; start += FactorStructure.MostColumns)
        {
            (product.ColumnsFrom, product.ColumnsTo) = (start, Math.Min(Size, start + FactorStructure.MostColumns));
            product.Subtract(start, Size);
        }
    }
}
