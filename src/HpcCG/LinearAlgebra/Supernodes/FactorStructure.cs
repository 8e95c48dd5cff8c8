namespace HpcCG.LinearAlgebra;

/// <summary>Consecutive columns of a factor that have the same rows.</summary>
/// <param name="FirstColumn">Its first column.</param>
/// <param name="Columns">How many it has.</param>
/// <param name="FirstRow">Where its rows start among all the rows. Its own columns come first.</param>
/// <param name="Rows">How many it has.</param>
/// <param name="FirstValue">Where its panel starts.</param>
/// <param name="Stride">The distance between its columns.</param>
internal readonly record struct Supernode(
    int FirstColumn,
    int Columns,
    int FirstRow,
    int Rows,
    int FirstValue,
    int Stride
);

/// <summary>What a supernode takes from an earlier one, whose rows in this range are its columns.</summary>
internal readonly record struct Update(int Source, int From, int To);

/// <summary>Where the elements of a Cholesky factor lie, and which supernodes update which. Each subtree's are consecutive.</summary>
internal sealed unsafe class FactorStructure(MatrixResources resources)
{
    /// <summary>Wider supernodes are cut up, so that a tile's operands stay in the nearest cache.</summary>
    public const int MostColumns = 64;

    private readonly PinnedList<Supernode> nodes = resources.NewList<Supernode>();
    private readonly PinnedList<int> supernodeOf = resources.NewList<int>();
    private readonly PinnedList<int> updateEnds = resources.NewList<int>();
    private readonly PinnedList<Update> updates = resources.NewList<Update>();

    /// <summary>The rows of all the supernodes, each sorted.</summary>
    public PinnedList<int> Rows { get; } = resources.NewList<int>();

    public int Size => supernodeOf.Count;

    public int Count => nodes.Count;

    public long Values { get; private set; }

    public int MostRows { get; private set; }

    public ref Supernode this[int index] => ref nodes[index];

    /// <summary>The counted cost of factoring these columns, and of subtracting them from the rows below.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double CostOf(double columns, double below) =>
        (Costs.SparseMultiplyAdd * columns * ((below * (below + columns) / 2) + (columns * columns / 6)))
        + (Costs.FactorElement * ((below * below / 2) + (2 * columns * (below + columns))))
        + Costs.Supernode;

    public int SupernodeOf(int column) => supernodeOf[column];

    public int* RowsOf(in Supernode node) => Rows.Items + node.FirstRow;

    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<Update> UpdatesOf(int target) =>
        updates.Span[(target == 0 ? 0 : updateEnds[target - 1])..updateEnds[target]];

    public void Begin()
    {
        nodes.Count = supernodeOf.Count = Rows.Count = 0;
        Values = 0;
        MostRows = 0;
    }

    /// <summary>Adds a supernode whose panel follows the last one's.</summary>
    public void Add(int columns, int firstRow, int rows) =>
        Add(new Supernode(Size, columns, firstRow, rows, (int)Values, rows));

    /// <summary>That of a dense matrix, whose panels lie in its own square array.</summary>
    public void MakeDense(int size)
    {
        Begin();
        for (int i = 0; i < size; i++)
        {
            Rows.Add(i);
        }

        for (int i = 0; i < size; i += MostColumns)
        {
            Add(new Supernode(i, Math.Min(MostColumns, size - i), i, size - i, i * (size + 1), size));
        }

        End();
    }

    /// <summary>Lists the updates of each supernode, in the order of their sources.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void End()
    {
        updateEnds.Count = updates.Count = 0;
        int* next = updateEnds.Append(Count);
        updateEnds.Span.Clear();
        VisitUpdates(next, list: null);
        int total = 0;
        foreach (ref int count in updateEnds.Span)
        {
            (count, total) = (total, total + count);
        }

        VisitUpdates(next, updates.Append(total));
    }

    /// <summary>Where the factor keeps an element on or below the diagonal.</summary>
    [MethodImpl(AggressiveInlining)]
    public int SlotOf(int row, int column)
    {
        ref Supernode node = ref nodes[supernodeOf[column]];
        int position = row - node.FirstColumn < node.Columns ? row - node.FirstColumn : CountRowsBefore(node, row);
        return node.FirstValue + ((column - node.FirstColumn) * node.Stride) + position;
    }

    [MethodImpl(AggressiveInlining)]
    public int CountRowsBefore(in Supernode node, int row)
    {
        int* rows = RowsOf(node);
        int low = 0;
        for (int count = node.Rows; count > 1;)
        {
            int half = count >> 1;
            low += half & ((rows[low + half - 1] - row) >> 31);
            count -= half;
        }

        return rows[low] < row ? low + 1 : low;
    }

    [MethodImpl(AggressiveInlining)]
    private void Add(in Supernode node)
    {
        new Span<int>(supernodeOf.Append(node.Columns), node.Columns).Fill(Count);
        nodes.Add(node);
        Values += (long)node.Rows * node.Columns;
        MostRows = Math.Max(MostRows, node.Rows);
    }

    /// <summary>Advances each target's counter, and writes the update there if there is a list.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void VisitUpdates(int* next, Update* list)
    {
        for (int source = 0; source < Count; source++)
        {
            int* rows = RowsOf(nodes[source]);
            for (int from = nodes[source].Columns, to = from; from < nodes[source].Rows; from = to)
            {
                int target = supernodeOf[rows[from]];
                int end = nodes[target].FirstColumn + nodes[target].Columns;
                while (to < nodes[source].Rows && rows[to] < end)
                {
                    to++;
                }

                int place = next[target]++;
                if (list is not null)
                {
                    list[place] = new Update(source, from, to);
                }
            }
        }
    }
}
