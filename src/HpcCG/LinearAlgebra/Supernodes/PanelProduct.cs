using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// Subtracts from a panel the dot products of the rows of one panel with the rows of another, which has the same stride.
/// Neither the sources nor the range of the target may have more columns than a supernode.
/// It may also write above the target's diagonal, which nothing reads.
/// </summary>
internal unsafe struct PanelProduct : IVectorLoop<NoTotals>
{
    private const int MostLanes = 8;

    /// <summary>From this many columns on each side, and as many rows, operands are used often enough to repay copying them together.</summary>
    private const int FewestPackedColumns = 32;

    public Panel Left;

    /// <summary>The first column of the second panel.</summary>
    public double* Right;

    public Panel Target;

    /// <summary>The variable of each of the source's rows, and of the target's first column.</summary>
    public int* Variables;
    public int FirstVariable;

    /// <summary>The target's row for each variable.</summary>
    public int* PositionOf;

    /// <summary>The source's rows that are the target's columns.</summary>
    public int ColumnsFrom;
    public int ColumnsTo;

    private int rowsFrom;
    private int rowsTo;

    /// <summary>Does so for a range of the source's rows.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Subtract(int from, int to)
    {
        (rowsFrom, rowsTo) = (from, to);
        Hardware.Run(in this, Hardware.VectorBits / 64);
    }

    /// <summary>The range only chooses the width. A tile is two vectors of rows by four columns.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        if (
            Math.Min(Left.Columns, ColumnsTo - ColumnsFrom) >= FewestPackedColumns
            && rowsTo - rowsFrom >= FewestPackedColumns
        )
        {
            RunPacked<T>();
        }
        else
        {
            RunInPlace<T>();
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private readonly void RunInPlace<T>()
        where T : struct, ILanes<T>
    {
        double* tile = stackalloc double[2 * MostLanes * Panel.Block];
        int* positions = stackalloc int[2 * MostLanes];
        for (int i = rowsFrom; i < rowsTo; i += 2 * T.Count)
        {
            int count = FindPositions(i, 2 * T.Count, positions);
            int end = Math.Min(ColumnsTo, i + count);
            for (int j = ColumnsFrom; j < end; j += Panel.Block)
            {
                Multiply<T>(Left.Column(0) + i, Left.Stride, Right + j, Left.Stride, Left.Columns, tile);
                Scatter<T>(tile, Variables + j, Math.Min(Panel.Block, end - j), positions, count);
            }
        }
    }

    /// <summary>In place, each step of a tile's loop would touch two new pages, and use a part of each cache line.</summary>
    [MethodImpl(AggressiveOptimization)]
    private readonly void RunPacked<T>()
        where T : struct, ILanes<T>
    {
        const int Most = FactorStructure.MostColumns;
        double* tile = stackalloc double[2 * MostLanes * Panel.Block];
        int* positions = stackalloc int[2 * MostLanes];
        double* room = stackalloc double[(Most * ((2 * MostLanes) + Most)) + MostLanes];
        var left = (double*)(((nint)room + 63) & -64);
        double* right = left + (2 * MostLanes * Most);
        int depth = Left.Columns;
        PackRight(right);
        for (int i = rowsFrom; i < rowsTo; i += 2 * T.Count)
        {
            PackLeft<T>(i, left);
            int count = FindPositions(i, 2 * T.Count, positions);
            int end = Math.Min(ColumnsTo, i + count);
            for (int j = ColumnsFrom; j < end; j += Panel.Block)
            {
                Multiply<T>(left, 2 * T.Count, right + ((j - ColumnsFrom) * depth), Panel.Block, depth, tile);
                Scatter<T>(tile, Variables + j, Math.Min(Panel.Block, end - j), positions, count);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void PackLeft<T>(int row, double* packed)
        where T : struct, ILanes<T>
    {
        double* source = Left.Column(0) + row;
        nint stride = Left.Stride;
        for (int k = Left.Columns; k > 0; k--, source += stride, packed += 2 * T.Count)
        {
            Store(T.Load(source), T.Load(source + T.Count), packed);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void PackRight(double* packed)
    {
        for (int j = ColumnsFrom; j < ColumnsTo; j += Panel.Block)
        {
            double* source = Right + j;
            for (int k = Left.Columns; k > 0; k--, source += Left.Stride, packed += Panel.Block)
            {
                Unsafe.CopyBlockUnaligned(packed, source, Panel.Block * sizeof(double));
            }
        }
    }

    /// <summary>Returns how many of the tile's rows are in the range.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly int FindPositions(int row, int most, int* positions)
    {
        int count = Math.Min(most, rowsTo - row);
        for (int k = 0; k < count; k++)
        {
            positions[k] = PositionOf[Variables[row + k]];
        }

        return count;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Multiply<T>(double* a, nint aStride, double* b, nint bStride, int depth, double* tile)
        where T : struct, ILanes<T>
    {
        T low0 = default,
            low1 = default,
            low2 = default,
            low3 = default;
        T high0 = default,
            high1 = default,
            high2 = default,
            high3 = default;
        for (int k = depth; k > 0; k--, a += aStride, b += bStride)
        {
            T low = T.Load(a);
            T high = T.Load(a + T.Count);
            Accumulate(low, high, T.Of(b[0]), ref low0, ref high0);
            Accumulate(low, high, T.Of(b[1]), ref low1, ref high1);
            Accumulate(low, high, T.Of(b[2]), ref low2, ref high2);
            Accumulate(low, high, T.Of(b[3]), ref low3, ref high3);
        }

        Store(low0, high0, tile);
        Store(low1, high1, tile + (2 * T.Count));
        Store(low2, high2, tile + (4 * T.Count));
        Store(low3, high3, tile + (6 * T.Count));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Accumulate<T>(T low, T high, T factor, ref T lowSum, ref T highSum)
        where T : struct, ILanes<T>
    {
        lowSum = T.MultiplyAdd(low, factor, lowSum);
        highSum = T.MultiplyAdd(high, factor, highSum);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store<T>(T low, T high, double* target)
        where T : struct, ILanes<T>
    {
        low.Store(target);
        high.Store(target + T.Count);
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void Scatter<T>(double* tile, int* columns, int columnCount, int* positions, int count)
        where T : struct, ILanes<T>
    {
        bool isContiguous = count == 2 * T.Count && positions[count - 1] - positions[0] == count - 1;
        for (int c = 0; c < columnCount; c++, tile += 2 * T.Count)
        {
            double* column = Target.Column(columns[c] - FirstVariable);
            if (isContiguous)
            {
                column += positions[0];
                Store(T.Load(column) - T.Load(tile), T.Load(column + T.Count) - T.Load(tile + T.Count), column);
                continue;
            }

            for (int k = 0; k < count; k++)
            {
                column[positions[k]] -= tile[k];
            }
        }
    }
}
