using System.Numerics;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// Colours the columns of a symmetric matrix, so that its product with the sum of one colour's unit vectors shows entries singly
/// (Coleman and Moré, 1984). Each entry is read in the shorter of its two rows, so a dense row costs only one colour.
/// </summary>
internal sealed unsafe class SymmetricColoring(MatrixResources resources)
{
    public const int None = -1;

    private const int Waiting = -2;

    /// <summary>A multiplier gets a colour only for a longer row than this, since the variables mostly need theirs anyway.</summary>
    private const int ShortRow = 16;

    private readonly VectorPool memory = new(resources);
    private KktPattern pattern = null!;
    private int* starts;
    private int* neighbors;

    public int Count { get; private set; }

    /// <summary>For each column. One that no entry is read from has none.</summary>
    public int* Colors { get; private set; }

    /// <summary>Whether an entry is read in this row, and not at its mirror image.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsReadIn(int row, int column) =>
        row >= column ? pattern.IsDense || IsReadBelow(row, column) : !IsReadBelow(column, row);

    public void Color(KktPattern source)
    {
        pattern = source;
        memory.Reclaim();
        Colors = memory.Take<int>(pattern.Size);
        Count = pattern.IsDense ? pattern.Variables : 0;
        if (pattern.IsDense)
        {
            for (int column = 0; column < pattern.Size; column++)
            {
                Colors[column] = column < Count ? column : None;
            }

            return;
        }

        ListNeighbors();
        int waiting = MarkWaiting();
        ulong* used = memory.Take<ulong>(2L * pattern.Size);
        for (int first = 0; waiting > 0; first += 64)
        {
            NativeMemory.Clear(used, (nuint)pattern.Size * 2 * sizeof(ulong));
            waiting -= ColorSome(first, used, used + pattern.Size);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private bool IsReadBelow(int row, int column) =>
        NeighborsOf(row).Length <= Math.Max(NeighborsOf(column).Length, ShortRow);

    [MethodImpl(AggressiveInlining)]
    private ReadOnlySpan<int> NeighborsOf(int row) => new(neighbors + starts[row], starts[row + 1] - starts[row]);

    [MethodImpl(AggressiveOptimization)]
    private void ListNeighbors()
    {
        starts = memory.TakeCleared<int>(pattern.Size + 1);
        neighbors = memory.Take<int>(2L * pattern.Count);
        for (int row = 0; row < pattern.Size; row++)
        {
            for (int entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                starts[row]++;
                starts[pattern.Columns[entry]] += pattern.Columns[entry] == row ? 0 : 1;
            }
        }

        for (int row = 0; row < pattern.Size; row++)
        {
            starts[row + 1] += starts[row];
        }

        for (int row = 0; row < pattern.Size; row++)
        {
            for (int entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                int column = neighbors[--starts[row]] = pattern.Columns[entry];
                if (column != row)
                {
                    neighbors[--starts[column]] = row;
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private int MarkWaiting()
    {
        int waiting = 0;
        for (int column = 0; column < pattern.Size; column++)
        {
            bool isRead = false;
            foreach (int row in NeighborsOf(column))
            {
                isRead = isRead || IsReadIn(row, column);
            }

            Colors[column] = isRead ? Waiting : None;
            waiting += isRead ? 1 : 0;
        }

        return waiting;
    }

    /// <summary>Hands out the next 64 colours, and returns how many columns took one.</summary>
    /// <param name="first">The first of them.</param>
    /// <param name="present">For each row, a bit for the colour of each of its columns.</param>
    /// <param name="read">The same, for the columns that are read there.</param>
    [MethodImpl(AggressiveOptimization)]
    private int ColorSome(int first, ulong* present, ulong* read)
    {
        int colored = 0;
        for (int column = 0; column < pattern.Size; column++)
        {
            ReadOnlySpan<int> rows = NeighborsOf(column);
            ulong free = Colors[column] == Waiting ? ~0UL : 0;
            for (int k = 0; k < rows.Length && free != 0; k++)
            {
                free &= ~(IsReadIn(rows[k], column) ? present : read)[rows[k]];
            }

            if (free == 0)
            {
                continue;
            }

            int bit = BitOperations.TrailingZeroCount(free);
            Colors[column] = first + bit;
            Count = Math.Max(Count, first + bit + 1);
            colored++;
            foreach (int row in rows)
            {
                present[row] |= 1UL << bit;
                read[row] |= IsReadIn(row, column) ? 1UL << bit : 0;
            }
        }

        return colored;
    }
}
