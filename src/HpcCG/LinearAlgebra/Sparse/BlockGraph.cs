using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>Which blocks of variables a matrix joins.</summary>
internal sealed unsafe class BlockGraph(MatrixResources resources)
{
    /// <summary>The slots of a table of recent edges. A term's entries come together, and repeat a few edges many times.</summary>
    private const int Recent = 1024;

    /// <summary>A block is dense with this many times the mean number of neighbours.</summary>
    private const int DenseRatio = 10;

    /// <summary>So few neighbours cost little to scan, however many the others have.</summary>
    private const int FewNeighbors = 64;

    private readonly PinnedList<(int A, int B)> edges = resources.NewList<(int, int)>();
    private readonly PinnedList<int> members = resources.NewList<int>();
    private readonly PinnedBuffer graphBuffer = resources.NewBuffer();
    private readonly PinnedBuffer searchBuffer = resources.NewBuffer();
    private int* starts;
    private int* neighbors;

    public VariableBlocks Blocks { get; } = new(resources);

    /// <summary>A block counts among its own neighbours.</summary>
    public ReadOnlySpan<int> NeighborsOf(int block) =>
        new(neighbors + starts[block], starts[block + 1] - starts[block]);

    /// <summary>The most neighbours of a block that is not dense.</summary>
    public long MostSparseNeighbors => Math.Max(FewNeighbors, (long)DenseRatio * starts[Blocks.Count] / Blocks.Count);

    /// <summary>The most edges that news must cross, from the first block of a connected part to its last, without a dense block's help.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int MeasureDepth()
    {
        int* levels = searchBuffer.Cleared<int>(2L * Blocks.Count);
        int* queue = levels + Blocks.Count;
        long most = MostSparseNeighbors;
        (int deepest, int queued) = (0, 0);
        for (int root = 0, done = 0; root < Blocks.Count; root++)
        {
            if (levels[root] == 0)
            {
                levels[queue[queued++] = root] = 1;
            }

            for (; done < queued; done++)
            {
                ReadOnlySpan<int> next = NeighborsOf(queue[done]);
                deepest = Math.Max(deepest, levels[queue[done]]);
                foreach (int block in next.Length <= most ? next : [])
                {
                    if (levels[block] == 0)
                    {
                        levels[queue[queued++] = block] = levels[queue[done]] + 1;
                    }
                }
            }
        }

        return deepest - 1;
    }

    /// <summary>False if the deadline passes.</summary>
    public bool TryBuild(SparsePattern pattern)
    {
        Blocks.Find(pattern);
        return !resources.Deadline.HasPassed && TryJoin(pattern);
    }

    /// <summary>The same, with the blocks as they are.</summary>
    public bool TryJoin(SparsePattern pattern)
    {
        ListEdges(pattern);
        if (resources.Deadline.HasPassed)
        {
            return false;
        }

        ListNeighbors();
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void ListEdges(SparsePattern pattern)
    {
        long* recent = stackalloc long[Recent];
        new Span<long>(recent, Recent).Fill(-1);
        int* blockOf = Blocks.BlockOf;
        edges.Count = 0;
        foreach ((int i, int j) in pattern.Pairs.Span)
        {
            Join(blockOf[i], blockOf[j], recent);
        }

        foreach (ref Element element in pattern.Elements.Span)
        {
            ListMembers(pattern.IndicesOf(element));
            for (int a = 1; a < members.Count; a++)
            {
                for (int b = 0; b < a; b++)
                {
                    Join(members[a], members[b], recent);
                }
            }
        }
    }

    /// <summary>The blocks of a row, without most repeats.</summary>
    [MethodImpl(AggressiveInlining)]
    private void ListMembers(ReadOnlySpan<int> variables)
    {
        members.Count = 0;
        (int last, int beforeLast) = (-1, -1);
        foreach (int variable in variables)
        {
            int block = Blocks.BlockOf[variable];
            if (block != last && block != beforeLast)
            {
                members.Add(block);
                (last, beforeLast) = (block, last);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Join(int a, int b, long* recent)
    {
        long key = ((long)a << 32) + b;
        long* slot = recent + (((a * 37) + b) & (Recent - 1));
        if (*slot != key)
        {
            *slot = key;
            if (a != b)
            {
                edges.Add((a, b));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void ListNeighbors()
    {
        int count = Blocks.Count;
        starts = graphBuffer.Cleared<int>((2L * edges.Count) + (3L * count) + 2);
        int* ends = starts + count + 1;
        neighbors = ends + count;
        foreach ((int a, int b) in edges.Span)
        {
            ends[a]++;
            ends[b]++;
        }

        for (int i = 0; i < count; i++)
        {
            starts[i + 1] = starts[i] + ends[i] + 1;
            neighbors[starts[i]] = i;
            ends[i] = starts[i] + 1;
        }

        foreach ((int a, int b) in edges.Span)
        {
            neighbors[ends[a]++] = b;
            neighbors[ends[b]++] = a;
        }

        RemoveRepeats(lastSeenBy: ends);
    }

    [MethodImpl(AggressiveOptimization)]
    private void RemoveRepeats(int* lastSeenBy)
    {
        new Span<int>(lastSeenBy, Blocks.Count).Fill(-1);
        int kept = 0;
        for (int i = 0; i < Blocks.Count; i++)
        {
            ReadOnlySpan<int> listed = NeighborsOf(i);
            starts[i] = kept;
            foreach (int j in listed)
            {
                if (lastSeenBy[j] != i)
                {
                    lastSeenBy[j] = i;
                    neighbors[kept++] = j;
                }
            }
        }

        starts[Blocks.Count] = kept;
    }
}
