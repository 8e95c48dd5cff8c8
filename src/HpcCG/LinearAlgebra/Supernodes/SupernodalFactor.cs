using HpcCG.Threading;
using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// A left-looking supernodal Cholesky factor (Ng and Peyton, 1993). Each supernode takes its updates in a fixed order,
/// so the threads cannot change a bit.
/// </summary>
internal sealed unsafe class SupernodalFactor(MatrixResources resources, FactorStructure structure)
{
    /// <summary>Rows are divided in multiples of this, so that the same ones are left over from the vectors.</summary>
    private const int RowGranule = 16;

    /// <summary>The multiply-adds between looks at the clock: a fraction of a millisecond.</summary>
    private const long WorkBetweenPolls = 1 << 21;

    private readonly FactorSchedule schedule = new(resources, structure);
    private readonly PinnedBuffer mapBuffer = resources.NewBuffer();
    private readonly PinnedBuffer workBuffer = resources.NewBuffer();
    private double* values;
    private double* diagonal;
    private int* maps;
    private volatile bool hasFailed;

    /// <summary>Factors in place. False if the matrix is indefinite, or the deadline has passed.</summary>
    /// <param name="matrix">Its lower triangle, laid out as the structure says.</param>
    /// <param name="pivotSizes">For each column, the size against which its pivot is judged.</param>
    public bool TryFactor(double* matrix, double* pivotSizes)
    {
        values = matrix;
        diagonal = pivotSizes;
        hasFailed = resources.Deadline.HasPassed;
        schedule.Plan(resources.Scheduler.Threads);
        maps = (int*)mapBuffer.Reserve(((long)schedule.Parts * structure.Size / 2) + 1);
        Subtrees subtrees = new(this);
        resources.Scheduler.Run(ref subtrees, schedule.Parts);
        for (int k = 0; k < structure.Count && schedule.Parts > 1 && !hasFailed; k++)
        {
            if (schedule.PartOf(k) == schedule.Parts)
            {
                FactorByRows(k);
            }
        }

        return !hasFailed;
    }

    /// <summary>Solves in place, for a vector in the order of the columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(double* vector)
    {
        double* below = workBuffer.Reserve(structure.MostRows + Panel.Slack);
        for (int k = 0; k < structure.Count; k++)
        {
            ref Supernode node = ref structure[k];
            PanelOf(node).SolveForward(vector + node.FirstColumn, below);
            int* rows = structure.RowsOf(node) + node.Columns;
            for (int i = node.Rows - node.Columns - 1; i >= 0; i--)
            {
                vector[rows[i]] -= below[i];
            }
        }

        for (int k = structure.Count - 1; k >= 0; k--)
        {
            ref Supernode node = ref structure[k];
            int* rows = structure.RowsOf(node) + node.Columns;
            for (int i = node.Rows - node.Columns - 1; i >= 0; i--)
            {
                below[i] = vector[rows[i]];
            }

            PanelOf(node).SolveBackward(vector + node.FirstColumn, below);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Panel PanelOf(in Supernode node) => new(values + node.FirstValue, node.Rows, node.Columns, node.Stride);

    [MethodImpl(AggressiveOptimization)]
    private void FactorPart(int part)
    {
        int* map = maps + ((long)part * structure.Size);
        long work = 0;
        for (int k = 0; k < structure.Count && !hasFailed; k++)
        {
            if (schedule.PartOf(k) == part)
            {
                ref Supernode node = ref structure[k];
                MapRows(node, map);
                ApplyUpdates(k, map, 0, node.Rows, ref work);
                FactorTriangle(node);
                PanelOf(node).FactorRows(node.Columns, node.Rows);
            }
        }
    }

    private void FactorByRows(int target)
    {
        MapRows(structure[target], maps);
        RowRanges ranges = new(this, target, schedule.RowPartsOf(target));
        resources.Scheduler.Run(ref ranges, ranges.Count);
        FactorTriangle(structure[target]);
        ranges.AreUpdated = true;
        resources.Scheduler.Run(ref ranges, ranges.Count);
        hasFailed = hasFailed || resources.Deadline.HasPassed;
    }

    [MethodImpl(AggressiveInlining)]
    private void FactorTriangle(in Supernode node)
    {
        if (!PanelOf(node).TryFactorTriangle(diagonal + node.FirstColumn))
        {
            hasFailed = true;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void MapRows(in Supernode node, int* map)
    {
        int* rows = structure.RowsOf(node);
        for (int i = 0; i < node.Rows; i++)
        {
            map[rows[i]] = i;
        }
    }

    /// <summary>Updates a range of the target's rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void ApplyUpdates(int target, int* map, int from, int to, ref long work)
    {
        ref Supernode node = ref structure[target];
        int* rows = structure.RowsOf(node);
        PanelProduct product = new()
        {
            Target = PanelOf(node),
            FirstVariable = node.FirstColumn,
            PositionOf = map,
        };
        foreach (Update update in structure.UpdatesOf(target))
        {
            ref Supernode source = ref structure[update.Source];
            product.Left = PanelOf(source);
            product.Right = values + source.FirstValue;
            product.Variables = structure.RowsOf(source);
            (product.ColumnsFrom, product.ColumnsTo) = (update.From, update.To);
            product.Subtract(
                from == 0 ? update.From : structure.CountRowsBefore(source, rows[from]),
                to == node.Rows ? source.Rows : structure.CountRowsBefore(source, rows[to])
            );
            work += (long)source.Rows * source.Columns * (update.To - update.From);
            if (work > WorkBetweenPolls && MustStop(ref work))
            {
                return;
            }
        }
    }

    private bool MustStop(ref long work)
    {
        work = 0;
        if (resources.Deadline.HasPassed)
        {
            hasFailed = true;
        }

        return hasFailed;
    }

    private void RunRows(int target, int part, int parts, bool areUpdated)
    {
        ref Supernode node = ref structure[target];
        int first = areUpdated ? node.Columns : 0;
        int share = (((node.Rows - first + parts - 1) / parts) + RowGranule - 1) & -RowGranule;
        int from = first + (part * share);
        int to = Math.Min(node.Rows, from + share);
        long work = 0;
        if (from < to && areUpdated)
        {
            PanelOf(node).FactorRows(from, to);
        }
        else if (from < to)
        {
            ApplyUpdates(target, maps, from, to, ref work);
        }
    }

    private readonly struct Subtrees(SupernodalFactor factor) : IParts
    {
        public void Run(int part) => factor.FactorPart(part);
    }

    private struct RowRanges(SupernodalFactor factor, int target, int count) : IParts
    {
        public bool AreUpdated;

        public readonly int Count => count;

        public readonly void Run(int part) => factor.RunRows(target, part, count, AreUpdated);
    }
}
