using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>Adds entries and rows into the storage of a factor, by slots that are looked up once. It leaves the diagonal halved.</summary>
internal sealed unsafe class SparseAssembly(MatrixResources resources, SparsePattern pattern, FactorStructure structure)
{
    /// <summary>The slots of a table of the pairs of blocks that were last looked up.</summary>
    private const int Recent = 256;

    private const int SlotsBetweenPolls = 1 << 18;

    private readonly PinnedBuffer slotBuffer = resources.NewBuffer();
    private readonly PinnedBuffer rowBuffer = resources.NewBuffer();
    private int* slots;
    private int stride;
    private double* values;
    private double* rows;
    private int* nextSlot;
    private int pairsDone;
    private int elementsDone;
    private int rowsHeld;

    private double* Weights => rows + (SparsePattern.MostRowsInAnElement * stride);

    /// <summary>False if the deadline passes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool TryFindSlots(VariableBlocks blocks, int* columnOf)
    {
        Corner* recent = stackalloc Corner[Recent];
        new Span<Corner>(recent, Recent).Fill(new Corner { Key = -1 });
        Finder finder = new(structure, blocks, columnOf, recent);
        int* next = slots = (int*)slotBuffer.Reserve((pattern.Additions / 2) + 1);
        int* nextPoll = next + SlotsBetweenPolls;
        foreach ((int i, int j) in pattern.Pairs.Span)
        {
            *next++ = finder.SlotOf(i, j);
            if (next > nextPoll && IsLate(ref nextPoll))
            {
                return false;
            }
        }

        int longest = 0;
        foreach (ref Element element in pattern.Elements.Span)
        {
            longest = Math.Max(longest, element.Length);
            next = finder.WriteSlots(pattern.IndicesOf(element), next);
            if (next > nextPoll && IsLate(ref nextPoll))
            {
                return false;
            }
        }

        stride = (longest + 8) & -8;
        rows = rowBuffer.Cleared<double>((SparsePattern.MostRowsInAnElement + 2L) * stride);
        return true;
    }

    public void Begin(double* storage)
    {
        values = storage;
        nextSlot = slots + pattern.Pairs.Count;
        pairsDone = elementsDone = rowsHeld = 0;
    }

    /// <summary>What the pattern lacks, as when the data have changed, is dropped.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add(ReadOnlySpan<Entry> entries)
    {
        int* slot = slots + pairsDone;
        double* target = values;
        entries = entries[..Math.Min(entries.Length, pattern.Pairs.Count - pairsDone)];
        pairsDone += entries.Length;
        foreach (ref readonly Entry entry in entries)
        {
            target[*slot++] += entry.Value;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight)
    {
        if (
            elementsDone == pattern.Elements.Count
            || pattern.Elements[elementsDone].Length != row.Length
            || row.Length >= stride
        )
        {
            return;
        }

        double* held = rows + (rowsHeld * stride);
        for (int k = 0; k < row.Length; k++)
        {
            held[k] = row[k].Value;
        }

        Weights[rowsHeld++] = weight;
        if (rowsHeld == pattern.Elements[elementsDone].Rows)
        {
            Hardware.Run(new AddElement(this, row.Length), Hardware.VectorBits / 64);
            elementsDone++;
            rowsHeld = 0;
        }
    }

    private bool IsLate(ref int* nextPoll)
    {
        nextPoll += SlotsBetweenPolls;
        return resources.Deadline.HasPassed;
    }

    /// <summary>Adds the outer products of the rows that are held. The range only chooses the width.</summary>
    private readonly struct AddElement(SparseAssembly assembly, int length) : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            (nint stride, int count) = (assembly.stride, assembly.rowsHeld);
            double* rows = assembly.rows;
            double* weights = assembly.Weights;
            double* sums = weights + stride;
            double* target = assembly.values;
            int* slot = assembly.nextSlot;
            for (nint a = 0; a < length; a++)
            {
                for (nint b = 0; b <= a; b += T.Count)
                {
                    T sum = default;
                    double* row = rows;
                    for (int r = 0; r < count; r++, row += stride)
                    {
                        sum = T.MultiplyAdd(T.Of(weights[r] * row[a]), T.Load(row + b), sum);
                    }

                    sum.Store(sums + b);
                }

                for (nint b = 0; b < a; b++)
                {
                    target[*slot++] += sums[b];
                }

                target[*slot++] += 0.5 * sums[a];
            }

            assembly.nextSlot = slot;
        }
    }

    /// <summary>Where the factor would keep row 0 and column 0, if it went on as it does in a pair of blocks.</summary>
    private struct Corner
    {
        public long Key;
        public int Origin;
        public int Stride;
    }

    private readonly struct Finder(FactorStructure structure, VariableBlocks blocks, int* columnOf, Corner* recent)
    {
        private readonly int* blockOf = blocks.BlockOf;

        [MethodImpl(AggressiveInlining)]
        public int SlotOf(int i, int j)
        {
            (int row, int column) = (Math.Max(columnOf[i], columnOf[j]), Math.Min(columnOf[i], columnOf[j]));
            long key = ((long)blockOf[i] << 32) + blockOf[j];
            Corner* corner = recent + (((blockOf[i] * 37) + blockOf[j]) & (Recent - 1));
            if (corner->Key != key)
            {
                corner->Key = key;
                corner->Stride = structure[structure.SupernodeOf(column)].Stride;
                corner->Origin = unchecked(structure.SlotOf(row, column) - row - (column * corner->Stride));
            }

            return unchecked(corner->Origin + row + (column * corner->Stride));
        }

        [MethodImpl(AggressiveOptimization)]
        public int* WriteSlots(ReadOnlySpan<int> indices, int* next)
        {
            for (int a = 0; a < indices.Length; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    *next++ = SlotOf(indices[a], indices[b]);
                }
            }

            return next;
        }
    }
}
