using System.Numerics;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// Where the second derivatives of a Lagrangian lie: a lower triangle, by rows. The Hessian has a row for each variable,
/// and then the Jacobian has one for each constraint. The columns of a row rise, and are all variables.
/// </summary>
internal sealed unsafe class KktPattern(MatrixResources resources)
{
    /// <summary>Several arrays of this length, and a factor, take about a gigabyte.</summary>
    public const int MostEntries = 1 << 24;

    private PinnedList<int> starts = resources.NewList<int>();
    private PinnedList<int> columns = resources.NewList<int>();
    private PinnedList<int> spareStarts = resources.NewList<int>();
    private PinnedList<int> spareColumns = resources.NewList<int>();

    public int Variables { get; private set; }

    /// <summary>The variables and the constraints.</summary>
    public int Size => starts.Count - 1;

    public int Count => columns.Count;

    public int* Starts => starts.Items;

    public int* Columns => columns.Items;

    /// <summary>Whether it lists every entry without having looked for zeros.</summary>
    public bool IsDense { get; private set; }

    /// <summary>Changes whenever the pattern does.</summary>
    public int Version { get; private set; }

    public static bool FitsInFull(long variables, long constraints) =>
        variables * (((variables + 1) / 2) + constraints) <= MostEntries;

    public bool HasShape(int variables, int constraints) => Variables == variables && Size == variables + constraints;

    public void MakeDense(int variables, int constraints)
    {
        if (IsDense && HasShape(variables, constraints))
        {
            return;
        }

        starts.Count = columns.Count = 0;
        starts.Add(0);
        for (int row = 0; row < variables + constraints; row++)
        {
            for (int column = 0; column < Math.Min(row + 1, variables); column++)
            {
                columns.Add(column);
            }

            starts.Add(columns.Count);
        }

        (Variables, IsDense) = (variables, true);
        Version++;
    }

    /// <summary>Takes the members of a set for each row. False, and it stays as it was, if they are too many.</summary>
    /// <param name="sets">The sets, ready to be listed.</param>
    /// <param name="rows">The number of each row's.</param>
    /// <param name="variables">How many of the rows are the Hessian's.</param>
    /// <param name="keepsOld">Whether to add to the present entries, which are then those of the same shape.</param>
    [MethodImpl(AggressiveOptimization)]
    public bool TryTake(IndexSets sets, ReadOnlySpan<double> rows, int variables, bool keepsOld)
    {
        Span<int> batch = stackalloc int[IndexSets.BatchLength];
        spareStarts.Count = spareColumns.Count = 0;
        spareStarts.Add(0);
        for (int first = 0; first < rows.Length; first += batch.Length)
        {
            int count = Math.Min(batch.Length, rows.Length - first);
            for (int k = 0; k < count; k++)
            {
                batch[k] = (int)rows[first + k];
            }

            sets.List(batch[..count]);
            for (int k = 0; k < count && keepsOld; k++)
            {
                for (int entry = starts[first + k]; entry < starts[first + k + 1]; entry++)
                {
                    sets.Include(columns[entry], 1UL << k);
                }
            }

            AppendRows(sets, first, count);
            if (spareColumns.Count > MostEntries || resources.Deadline.HasPassed)
            {
                return false;
            }
        }

        if (!keepsOld || spareColumns.Count > Count)
        {
            (starts, columns, spareStarts, spareColumns) = (spareStarts, spareColumns, starts, columns);
            (Variables, IsDense) = (variables, false);
            Version++;
        }

        return true;
    }

    /// <summary>Adds the matrix with these values times a vector, which has an element for each row.</summary>
    /// <param name="values">One for each entry.</param>
    /// <param name="vector">What to multiply.</param>
    /// <param name="sum">What to add to.</param>
    /// <param name="firstRow">Zero, or the number of variables to leave out the Hessian.</param>
    [MethodImpl(AggressiveOptimization)]
    public void AddProduct(double* values, double* vector, double* sum, int firstRow = 0)
    {
        int* column = Columns;
        int* start = Starts;
        for (int row = firstRow, size = Size; row < size; row++)
        {
            double own = vector[row];
            double dot = 0;
            int end = start[row + 1];
            if (end > start[row] && column[end - 1] == row)
            {
                dot = values[--end] * own;
            }

            for (int entry = start[row]; entry < end; entry++)
            {
                dot += values[entry] * vector[column[entry]];
                sum[column[entry]] += values[entry] * own;
            }

            sum[row] += dot;
        }
    }

    /// <summary>Adds the transposed Jacobian times the multipliers.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddTransposedJacobian(double* values, double* multipliers, double* sum)
    {
        int* column = Columns;
        int* start = Starts + Variables;
        for (int row = 0, rows = Size - Variables; row < rows; row++)
        {
            double multiplier = multipliers[row];
            for (int entry = start[row]; entry < start[row + 1]; entry++)
            {
                sum[column[entry]] += values[entry] * multiplier;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void AppendRows(IndexSets sets, int first, int count)
    {
        ulong RowsOf(int column) =>
            column - first >= count ? 0 : sets.OwnersOf(column) & (~0UL << Math.Max(column - first, 0));

        Span<int> next = stackalloc int[IndexSets.BatchLength];
        next.Clear();
        sets.Found.Span.Sort();
        foreach (int column in sets.Found.Span)
        {
            for (ulong rows = RowsOf(column); rows != 0; rows &= rows - 1)
            {
                next[BitOperations.TrailingZeroCount(rows)]++;
            }
        }

        for (int k = 0; k < count; k++)
        {
            (int length, next[k]) = (next[k], spareColumns.Count);
            spareColumns.Append(length);
            spareStarts.Add(spareColumns.Count);
        }

        foreach (int column in sets.Found.Span)
        {
            for (ulong rows = RowsOf(column); rows != 0; rows &= rows - 1)
            {
                spareColumns[next[BitOperations.TrailingZeroCount(rows)]++] = column;
            }
        }
    }
}
