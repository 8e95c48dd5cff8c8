using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>Where the entries of a matrix lie, in the order in which they come, and the graph that they make.</summary>
internal sealed unsafe class SparsePattern(BufferSet buffers) : MatrixBuilder
{
    private readonly PinnedBuffer pairBuffer = buffers.Add();
    private readonly PinnedBuffer graphBuffer = buffers.Add();
    private int capacity;

    public int Size { get; private set; }

    public int Count { get; private set; }

    public (int I, int J)* Pairs { get; private set; }

    /// <summary>Whether it is the same as the last one that was taken.</summary>
    public bool IsUnchanged { get; private set; }

    /// <summary>Where each variable's neighbours start. It counts among its own.</summary>
    public int* Starts { get; private set; }

    public int* Neighbors { get; private set; }

    public void Begin(int size, int pairs)
    {
        IsUnchanged = size == Size && pairs == capacity;
        Size = size;
        capacity = pairs;
        Count = 0;
        Pairs = ((int, int)*)pairBuffer.Reserve(pairs + 1);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(ReadOnlySpan<Entry> entries)
    {
        bool isSame = IsUnchanged;
        int count = Count;
        foreach ((int i, int j, _) in entries[..Math.Min(entries.Length, capacity - count)])
        {
            isSame &= Pairs[count].I == i && Pairs[count].J == j;
            Pairs[count++] = (i, j);
        }

        Count = count;
        IsUnchanged = isSame;
    }

    public ReadOnlySpan<int> NeighborsOf(int variable) =>
        new(Neighbors + Starts[variable], Starts[variable + 1] - Starts[variable]);

    [MethodImpl(AggressiveOptimization)]
    public void BuildGraph()
    {
        Starts = graphBuffer.Cleared<int>((2L * Count) + (3L * Size) + 2);
        int* ends = Starts + Size + 1;
        Neighbors = ends + Size;
        for (int k = 0; k < Count; k++)
        {
            int isEdge = Pairs[k].I == Pairs[k].J ? 0 : 1;
            ends[Pairs[k].I] += isEdge;
            ends[Pairs[k].J] += isEdge;
        }

        for (int i = 0; i < Size; i++)
        {
            Starts[i + 1] = Starts[i] + ends[i] + 1;
            Neighbors[Starts[i]] = i;
            ends[i] = Starts[i] + 1;
        }

        for (int k = 0; k < Count; k++)
        {
            (int i, int j) = Pairs[k];
            if (i != j)
            {
                Neighbors[ends[i]++] = j;
                Neighbors[ends[j]++] = i;
            }
        }

        RemoveRepeats(lastSeenBy: ends);
    }

    [MethodImpl(AggressiveOptimization)]
    private void RemoveRepeats(int* lastSeenBy)
    {
        new Span<int>(lastSeenBy, Size).Fill(-1);
        int kept = 0;
        for (int i = 0; i < Size; i++)
        {
            ReadOnlySpan<int> neighbors = NeighborsOf(i);
            Starts[i] = kept;
            foreach (int j in neighbors)
            {
                if (lastSeenBy[j] != i)
                {
                    lastSeenBy[j] = i;
                    Neighbors[kept++] = j;
                }
            }
        }

        Starts[Size] = kept;
    }
}
