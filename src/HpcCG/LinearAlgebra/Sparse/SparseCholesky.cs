using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>A left-looking supernodal Cholesky factor (Ng and Peyton, 1993).</summary>
internal sealed unsafe class SparseCholesky(BufferSet buffers) : MatrixSolver
{
    private readonly MinimumDegree ordering = new(buffers);
    private readonly FactorStructure structure = new(buffers);
    private readonly PinnedBuffer slotBuffer = buffers.Add();
    private readonly PinnedBuffer valueBuffer = buffers.Add();
    private readonly PinnedBuffer linkBuffer = buffers.Add();
    private readonly PinnedBuffer workBuffer = buffers.Add();
    private bool isOrdered;
    private int* slots;
    private int entryCount;
    private byte* held;
    private double* values;
    private double* permuted;
    private double* work;

    /// <summary>For each supernode: the first that waits to update it, the next that waits with it, and the rows it has used.</summary>
    private int* firstWaiting;
    private int* nextWaiting;
    private int* rowsUsed;
    private int* positionOfRow;

    public SparsePattern Pattern { get; } = new(buffers);

    /// <summary>How many orders have been made, and not reused.</summary>
    public int Orderings { get; private set; }

    public override string Description => "a sparse Cholesky factor";

    public override double SetUpCost => structure.Cost + (Costs.Entry * Pattern.Count);

    public override double SolveCost => Costs.FactorElement * ((2 * structure.Values) + (8L * Pattern.Size));

    public void ForgetOrder() => isOrdered = false;

    /// <summary>Orders the pattern, unless it is the last one again. False if a factor would cost more than the budget.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool TryPlan(double budget)
    {
        if (isOrdered && Pattern.IsUnchanged)
        {
            return structure.Cost <= budget;
        }

        isOrdered = false;
        Orderings++;
        Pattern.BuildGraph();
        if (!ordering.TryOrder(Pattern, structure, budget))
        {
            return false;
        }

        structure.End();
        slots = (int*)slotBuffer.Reserve((Pattern.Count / 2) + 1);
        for (int k = 0; k < Pattern.Count; k++)
        {
            slots[k] = structure.SlotOf(Pattern.Pairs[k].I, Pattern.Pairs[k].J);
        }

        isOrdered = true;
        return true;
    }

    public override void Clear(byte* held)
    {
        this.held = held;
        entryCount = 0;
        values = valueBuffer.Cleared<double>(structure.Values + Panel.Slack);
        permuted = workBuffer.Reserve(Pattern.Size + ((long)Panel.Block * Panel.Padded(structure.MostRows)));
        work = permuted + Pattern.Size;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(ReadOnlySpan<Entry> entries)
    {
        int* slot = slots + entryCount;
        entries = entries[..Math.Min(entries.Length, Pattern.Count - entryCount)];
        entryCount += entries.Length;
        foreach ((int i, int j, double value) in entries)
        {
            values[*slot++] +=
                i == j ? 2 * value
                : held is null || (held[i] | held[j]) == 0 ? value
                : 0;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override bool TryPrepare(double shift)
    {
        int count = structure.Count;
        firstWaiting = linkBuffer.Cleared<int>((3L * count) + Pattern.Size);
        nextWaiting = firstWaiting + count;
        rowsUsed = nextWaiting + count;
        positionOfRow = rowsUsed + count;
        new Span<int>(firstWaiting, count).Fill(-1);
        for (int i = 0; i < Pattern.Size; i++)
        {
            ref double diagonal = ref values[structure.SlotOf(i, i)];
            diagonal = held is not null && held[i] != 0 ? Math.Abs(diagonal) : Shifts.Apply(diagonal, shift);
            permuted[structure.ColumnOf[i]] = diagonal;
        }

        for (int k = 0; k < count; k++)
        {
            ref Supernode node = ref structure.Supernodes[k];
            ApplyUpdates(k);
            if (!PanelOf(node).TryFactor(permuted + node.FirstColumn, work))
            {
                return false;
            }

            WaitForNextTarget(k, node.Columns);
        }

        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Solve(double* right, double* result)
    {
        for (int i = 0; i < Pattern.Size; i++)
        {
            permuted[structure.ColumnOf[i]] = right[i];
        }

        for (int k = 0; k < structure.Count; k++)
        {
            ref Supernode node = ref structure.Supernodes[k];
            Gather(structure.RowsOf(node));
            PanelOf(node).SolveForward(work);
            Scatter(structure.RowsOf(node));
        }

        for (int k = structure.Count - 1; k >= 0; k--)
        {
            ref Supernode node = ref structure.Supernodes[k];
            Gather(structure.RowsOf(node));
            PanelOf(node).SolveBackward(work);
            Scatter(structure.RowsOf(node)[..node.Columns]);
        }

        for (int i = 0; i < Pattern.Size; i++)
        {
            result[i] = permuted[structure.ColumnOf[i]];
        }
    }

    private Panel PanelOf(in Supernode node) => new(values + node.FirstValue, node.Rows, node.Columns);

    [MethodImpl(AggressiveInlining)]
    private void Gather(ReadOnlySpan<int> rows)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            work[k] = permuted[rows[k]];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Scatter(ReadOnlySpan<int> rows)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            permuted[rows[k]] = work[k];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void ApplyUpdates(int target)
    {
        ref Supernode node = ref structure.Supernodes[target];
        Span<int> rows = structure.RowsOf(node);
        for (int k = 0; k < rows.Length; k++)
        {
            positionOfRow[rows[k]] = k;
        }

        for (int source = firstWaiting[target]; source >= 0;)
        {
            int next = nextWaiting[source];
            WaitForNextTarget(source, Subtract(structure.Supernodes[source], rowsUsed[source], in node));
            source = next;
        }
    }

    /// <summary>Subtracts a source's share of the target's columns, and returns how many of its rows are then used.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int Subtract(in Supernode source, int from, in Supernode target)
    {
        Span<int> rows = structure.RowsOf(source);
        Panel panel = PanelOf(source);
        int j = from;
        for (; j < rows.Length && rows[j] < target.FirstColumn + target.Columns; j++)
        {
            int start = j - ((j - from) % Panel.Block);
            if (j == start)
            {
                panel.MultiplyBlock(in panel, start, source.Columns, work);
            }

            double* product = work + ((j - start) * Panel.Padded(rows.Length - start)) - start;
            double* column = PanelOf(target).Column(rows[j] - target.FirstColumn);
            for (int i = j; i < rows.Length; i++)
            {
                column[positionOfRow[rows[i]]] -= product[i];
            }
        }

        return j;
    }

    [MethodImpl(AggressiveInlining)]
    private void WaitForNextTarget(int source, int used)
    {
        Span<int> rows = structure.RowsOf(structure.Supernodes[source]);
        rowsUsed[source] = used;
        if (used < rows.Length)
        {
            ref int first = ref firstWaiting[structure.SupernodeOf[rows[used]]];
            nextWaiting[source] = first;
            first = source;
        }
    }
}
