using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// The elimination tree that an ordering gives. A front is the blocks that are eliminated together, with the later blocks
/// that they touch. Its cost and size are known before any memory is spent on the factor.
/// </summary>
internal sealed unsafe class FrontTree(MatrixResources resources, VariableBlocks blocks)
{
    /// <summary>A gigabyte.</summary>
    private const int MostValues = 1 << 27;

    private readonly PinnedList<Front> fronts = resources.NewList<Front>();
    private readonly PinnedList<int> touched = resources.NewList<int>();
    private readonly PinnedList<int> sorted = resources.NewList<int>();
    private readonly PinnedBuffer indexBuffer = resources.NewBuffer();
    private int* frontOf;
    private int* nextBlock;
    private int* blockAt;
    private double values;

    /// <summary>Of one factorisation.</summary>
    public double Cost { get; private set; }

    public bool FitsInMemory => values <= MostValues;

    /// <summary>The column of each variable, once the factor is laid out.</summary>
    public int* ColumnOf { get; private set; }

    private ref Front Newest => ref fronts[fronts.Count - 1];

    public void Begin(int size)
    {
        frontOf = indexBuffer.Cleared<int>(4L * size);
        nextBlock = frontOf + size;
        blockAt = nextBlock + size;
        ColumnOf = blockAt + size;
        fronts.Count = touched.Count = 0;
        values = Cost = 0;
    }

    [MethodImpl(AggressiveInlining)]
    public void BeginFront() => fronts.Add(new Front { FirstBlock = -1, FirstTouched = touched.Count });

    [MethodImpl(AggressiveInlining)]
    public void AddOwn(int block)
    {
        ref Front front = ref Newest;
        frontOf[block] = fronts.Count - 1;
        nextBlock[block] = -1;
        (front.FirstBlock < 0 ? ref front.FirstBlock : ref nextBlock[front.LastBlock]) = block;
        front.LastBlock = block;
        front.Columns += blocks.SizeOf(block);
    }

    [MethodImpl(AggressiveInlining)]
    public void AddTouched(int block)
    {
        touched.Add(block);
        Newest.TouchedCount++;
        Newest.Below += blocks.SizeOf(block);
    }

    [MethodImpl(AggressiveInlining)]
    public void EndFront()
    {
        Cost += Newest.Cost;
        values += Newest.Values;
    }

    /// <summary>Merges small fronts, numbers the columns so that each subtree's are consecutive, and lists the supernodes.</summary>
    /// <returns>False if the deadline passes.</returns>
    [MethodImpl(AggressiveOptimization)]
    public bool TryLayOut(FactorStructure structure)
    {
        Amalgamate();
        int size = NumberColumns();
        structure.Begin();
        for (int done = 0; structure.Size < size; done++)
        {
            if (done % 1024 == 0 && resources.Deadline.HasPassed)
            {
                return false;
            }

            AddSupernodes(fronts[frontOf[blockAt[structure.Size]]], structure);
        }

        structure.End();
        return true;
    }

    /// <summary>A front joins its parent wherever the zeros that this stores cost less than updating it does (Ashcraft and Grimes, 1989).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Amalgamate()
    {
        foreach (ref Front front in fronts.Span)
        {
            front.Parent = fronts.Count;
            foreach (int block in touched.Span.Slice(front.FirstTouched, front.TouchedCount))
            {
                front.Parent = Math.Min(front.Parent, frontOf[block]);
            }

            front.SubtreeColumns += front.Columns;
            if (front.Parent < fronts.Count)
            {
                ref Front parent = ref fronts[front.Parent];
                TryMerge(ref front, ref parent);
                parent.SubtreeColumns += front.SubtreeColumns;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void TryMerge(ref Front child, ref Front parent)
    {
        Front merged = parent with { Columns = parent.Columns + child.Columns, FirstBlock = child.FirstBlock };
        double saving = child.Cost + parent.Cost - merged.Cost;
        double zeros = merged.Values - parent.Values - child.Values;
        if (saving > 0 && values + zeros <= MostValues)
        {
            Cost -= saving;
            values += zeros;
            nextBlock[child.LastBlock] = parent.FirstBlock;
            parent = merged;
            child.SubtreeColumns -= child.Columns;
            child.Columns = 0;
        }
    }

    /// <summary>Each front takes the end of its subtree's range, and hands out the rest from the back. Returns their number.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int NumberColumns()
    {
        int size = blocks.FirstOf(blocks.Count);
        int rootsEnd = size;
        for (int k = fronts.Count - 1; k >= 0; k--)
        {
            ref Front front = ref fronts[k];
            ref int end = ref front.Parent < fronts.Count ? ref fronts[front.Parent].FreeEnd : ref rootsEnd;
            int column = front.FreeEnd = end - front.Columns;
            end -= front.SubtreeColumns;
            for (int block = front.Columns > 0 ? front.FirstBlock : -1; block >= 0; block = nextBlock[block])
            {
                frontOf[block] = k;
                blockAt[column] = block;
                for (int i = blocks.FirstOf(block); i < blocks.FirstOf(block + 1); i++)
                {
                    ColumnOf[i] = column++;
                }
            }
        }

        return size;
    }

    /// <summary>A wide front is cut between blocks. Its supernodes share one list of rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddSupernodes(in Front front, FactorStructure structure)
    {
        int firstRow = structure.Rows.Count;
        AddRows(structure, structure.Size, front.Columns);
        sorted.Count = 0;
        foreach (int block in touched.Span.Slice(front.FirstTouched, front.TouchedCount))
        {
            sorted.Add(ColumnOf[blocks.FirstOf(block)]);
        }

        sorted.Span.Sort();
        foreach (int column in sorted.Span)
        {
            AddRows(structure, column, blocks.SizeOf(blockAt[column]));
        }

        int columns = 0;
        for (int block = front.FirstBlock; block >= 0; block = nextBlock[block])
        {
            columns += blocks.SizeOf(block);
            if (nextBlock[block] < 0 || columns + blocks.SizeOf(nextBlock[block]) > FactorStructure.MostColumns)
            {
                structure.Add(columns, firstRow, structure.Rows.Count - firstRow);
                firstRow += columns;
                columns = 0;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddRows(FactorStructure structure, int first, int count)
    {
        int* rows = structure.Rows.Append(count);
        for (int i = 0; i < count; i++)
        {
            rows[i] = first + i;
        }
    }

    private struct Front
    {
        /// <summary>Its own blocks, as a chain.</summary>
        public int FirstBlock;
        public int LastBlock;
        public int FirstTouched;
        public int TouchedCount;

        /// <summary>Its own variables, or zero once it has joined its parent.</summary>
        public int Columns;

        /// <summary>The variables that it touches.</summary>
        public int Below;
        public int Parent;
        public int SubtreeColumns;

        /// <summary>The end of the columns that its children have yet to take.</summary>
        public int FreeEnd;

        public readonly double Cost => FactorStructure.CostOf(Columns, Below);

        public readonly double Values =>
            Columns * (Below + ((Columns + Math.Min(Columns, FactorStructure.MostColumns)) / 2.0));
    }
}
