using System.Numerics;
using HpcCG.LinearAlgebra;

namespace HpcCG.CompilerServices;

/// <summary>Takes a Hessian from generated code, and passes it on in batches. It drops what lies outside the matrix.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class HessianSink
{
    private const int BatchLength = 256;

    /// <summary>Rows in the lanes are as long as x, however few of its elements they meet.</summary>
    private const int LongestRowInLanes = 512;

    private readonly Entry[] entries = new Entry[BatchLength];
    private RowElement[] row = new RowElement[16];
    private MatrixBuilder? builder;
    private int entryCount;
    private int rowLength;
    private uint size;

    internal HessianSink() { }

    /// <summary>1 for the exact Hessian, and 0 for the Gauss-Newton matrix.</summary>
    public double ResidualShare { get; private set; }

    /// <summary>Whether it takes rows by <see cref="EndRows(ref double, int, int)"/>.</summary>
    public bool TakesRowsInLanes => builder!.IsDense && size <= LongestRowInLanes;

    internal MatrixBuilder Builder => builder!;

    /// <summary>Adds the value at (i, j) and at (j, i).</summary>
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public void Add(int i, int j, double value)
    {
        if ((uint)i < size && (uint)j < size)
        {
            ref Entry entry = ref entries[entryCount];
            entry.I = i;
            entry.J = j;
            entry.Value = value;
            if (++entryCount == BatchLength)
            {
                Flush();
            }
        }
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public void AddToRow(int index, double value)
    {
        if ((uint)index < size)
        {
            if (rowLength == row.Length)
            {
                Array.Resize(ref row, 2 * rowLength);
            }

            row[rowLength++] = new RowElement(index, value);
        }
    }

    /// <summary>Adds the weight times the row's outer product with itself.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void EndRow(double weight)
    {
        Span<RowElement> elements = row.AsSpan(0, rowLength);
        rowLength = 0;

        // A row of a branch that was not taken may hold NaN.
        for (int k = 0; weight == 0 && k < elements.Length; k++)
        {
            elements[k] = elements[k] with { Value = 0 };
        }

        builder!.AddOuterProduct(elements, weight);
    }

    /// <summary>Takes a row from each lane, and clears them. The last vector holds their weights.</summary>
    public void EndRows(Span<Vector<double>> rows)
    {
        EndRows(
            ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Vector<double>, double>(rows)),
            rows.Length - 1,
            Vector<double>.Count
        );
        rows.Clear();
    }

    /// <summary>Takes whole rows, whose elements alternate. Their weights follow the elements for the last variable.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void EndRows(ref double first, int length, int rows)
    {
        if (row.Length < length)
        {
            row = new RowElement[length];
        }

        Span<RowElement> elements = row;
        ReadOnlySpan<double> values = MemoryMarshal.CreateReadOnlySpan(ref first, (length + 1) * rows);
        for (int lane = 0; lane < rows; lane++)
        {
            int count = 0;
            for (int index = 0; index < length; index++)
            {
                double value = values[(index * rows) + lane];
                elements[count] = new RowElement(index, value);
                count += value == 0 ? 0 : 1;
            }

            rowLength = count;
            EndRow(values[(length * rows) + lane]);
        }
    }

    internal void Open(MatrixBuilder target, int length, bool isExact)
    {
        builder = target;
        size = (uint)length;
        ResidualShare = isExact ? 1 : 0;
        entryCount = 0;
        rowLength = 0;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    internal void Flush()
    {
        builder!.Add(entries.AsSpan(0, entryCount));
        entryCount = 0;
    }
}
