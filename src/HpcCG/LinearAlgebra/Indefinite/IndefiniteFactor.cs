namespace HpcCG.LinearAlgebra;

/// <summary>A left-looking supernodal L D L' factor of a symmetric matrix. A small dense matrix is one supernode.</summary>
internal sealed unsafe class IndefiniteFactor(MatrixResources resources, FactorStructure structure)
{
    /// <summary>The multiply-adds between looks at the clock: a fraction of a millisecond.</summary>
    private const long WorkBetweenPolls = 1 << 21;

    private readonly VectorPool memory = new(resources);
    private double* lower;
    private double* front;
    private Pivot* pivots;
    private int* positions;

    /// <summary>The lower triangle, laid out as the structure says. Factoring overwrites it.</summary>
    public double* Matrix { get; private set; }

    /// <summary>Takes its memory, for the present structure.</summary>
    public void Prepare()
    {
        memory.Reclaim();
        Matrix = memory.TakeCleared<double>(structure.Values + Panel.Slack);
        lower = memory.TakeCleared<double>(structure.Values + Panel.Slack);
        front = memory.Take(structure.MostRows);
        pivots = memory.Take<Pivot>(structure.Size);
        positions = memory.Take<int>(structure.Size);
    }

    /// <summary>False if the deadline passes.</summary>
    /// <param name="signs">For each column, the sign to give a pivot that is too small.</param>
    /// <param name="isShifted">Whether the positive ones have been shifted, so that none is zero.</param>
    /// <param name="inertia">What it met.</param>
    [MethodImpl(AggressiveOptimization)]
    public bool TryFactor(sbyte* signs, bool isShifted, out Inertia inertia)
    {
        inertia = default;
        long work = 0;
        for (int k = 0; k < structure.Count; k++)
        {
            ref Supernode node = ref structure[k];
            Pivot* own = pivots + node.FirstColumn;
            for (int j = 0; j < node.Columns; j++)
            {
                (own[j].Source, own[j].Sign) = (j, signs[node.FirstColumn + j]);
            }

            work += structure.UpdatesOf(k).IsEmpty ? 0 : ApplyUpdates(k);
            new IndefinitePanel(Matrix + node.FirstValue, lower + node.FirstValue, node.Rows, node.Columns, own)
            {
                IsShifted = isShifted,
            }.Factor(ref inertia);
            if (work > WorkBetweenPolls)
            {
                work = 0;
                if (resources.Deadline.HasPassed)
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Solves in place, for a vector in the order of the columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(double* vector)
    {
        for (int k = 0; k < structure.Count; k++)
        {
            SolveForward(structure[k], vector);
        }

        for (int k = structure.Count - 1; k >= 0; k--)
        {
            SolveBackward(structure[k], vector);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private long ApplyUpdates(int target)
    {
        ref Supernode node = ref structure[target];
        int* rows = structure.RowsOf(node);
        for (int i = 0; i < node.Rows; i++)
        {
            positions[rows[i]] = i;
        }

        PanelProduct product = new()
        {
            Target = new(Matrix + node.FirstValue, node.Rows, node.Columns, node.Stride),
            FirstVariable = node.FirstColumn,
            PositionOf = positions,
        };
        long work = 0;
        foreach (Update update in structure.UpdatesOf(target))
        {
            ref Supernode source = ref structure[update.Source];
            product.Left = new(lower + source.FirstValue, source.Rows, source.Columns, source.Stride);
            product.Right = Matrix + source.FirstValue;
            product.Variables = structure.RowsOf(source);
            (product.ColumnsFrom, product.ColumnsTo) = (update.From, update.To);
            product.Subtract(update.From, source.Rows);
            work += (long)source.Rows * source.Columns * (update.To - update.From);
        }

        return work;
    }

    /// <summary>Leaves the node's own elements in the order of its pivots, and divided by them.</summary>
    [MethodImpl(AggressiveInlining)]
    private void SolveForward(in Supernode node, double* vector)
    {
        (int rows, int columns) = (node.Rows, node.Columns);
        double* own = vector + node.FirstColumn;
        double* local = front;
        Pivot* pivot = pivots + node.FirstColumn;
        int* below = structure.RowsOf(node);
        for (int i = 0; i < rows; i++)
        {
            local[i] = i < columns ? own[pivot[i].Source] : vector[below[i]];
        }

        double* column = lower + node.FirstValue;
        for (int j = 0; j < columns; j++, column += rows)
        {
            double value = local[j];
            for (int i = j + 1; i < rows; i++)
            {
                local[i] -= value * column[i];
            }
        }

        for (int i = columns; i < rows; i++)
        {
            vector[below[i]] = local[i];
        }

        double carried = 0;
        for (int j = 0; j < columns; j++)
        {
            own[j] =
                (pivot[j].Inverse * local[j]) + carried + (j + 1 < columns ? pivot[j].InverseBelow * local[j + 1] : 0);
            carried = pivot[j].InverseBelow * local[j];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void SolveBackward(in Supernode node, double* vector)
    {
        (int rows, int columns) = (node.Rows, node.Columns);
        double* local = front;
        int* indices = structure.RowsOf(node);
        for (int i = 0; i < rows; i++)
        {
            local[i] = vector[indices[i]];
        }

        for (int j = columns - 1; j >= 0; j--)
        {
            double* column = lower + node.FirstValue + ((nint)j * rows);
            double value = local[j] - Elements.Dot(column + columns, local + columns, rows - columns);
            for (int i = columns - 1; i > j; i--)
            {
                value -= column[i] * local[i];
            }

            local[j] = vector[node.FirstColumn + pivots[node.FirstColumn + j].Source] = value;
        }
    }
}
