namespace HpcCG.LinearAlgebra;

/// <summary>
/// Sets of indices that are built by unions, each known by a number. Zero is the empty set, and i + 1 holds i alone.
/// A small set lists its members. A large one only names the two that it joins, or a long sum would cost its length squared.
/// </summary>
internal sealed unsafe class IndexSets(MatrixResources resources)
{
    public const int BatchLength = 64;

    private const int MostListed = 16;

    /// <summary>With the marks that <see cref="List"/> needs, most of a gigabyte.</summary>
    private const int MostSets = 1 << 25;

    private readonly PinnedList<Set> sets = resources.NewList<Set>();
    private readonly PinnedList<int> members = resources.NewList<int>();
    private readonly PinnedList<int> pending = resources.NewList<int>();
    private readonly VectorPool memory = new(resources);
    private int size;
    private int firstUnion;
    private ulong* owners;
    private int* waiting;

    /// <summary>Whether it ran out of room, so that its sets mean nothing.</summary>
    public bool IsFull { get; private set; }

    /// <summary>The members of the last batch of sets, in no order.</summary>
    public PinnedList<int> Found { get; } = resources.NewList<int>();

    /// <param name="indices">How many indices matter.</param>
    /// <param name="allIndices">How many there are. The rest are left out of every set.</param>
    public void Begin(int indices, int allIndices)
    {
        (size, firstUnion) = (indices, allIndices + 1);
        sets.Count = members.Count = 0;
        IsFull = false;
    }

    [MethodImpl(AggressiveInlining)]
    public int Union(int a, int b) =>
        a == b || IsEmpty(b) ? a
        : IsEmpty(a) ? b
        : Join(a, b);

    /// <summary>Ends the unions.</summary>
    public void BeginListing()
    {
        memory.Reclaim();
        owners = memory.TakeCleared<ulong>((long)firstUnion + sets.Count);
        waiting = memory.TakeCleared<int>((long)firstUnion + sets.Count);
        Found.Count = 0;
    }

    /// <summary>Finds the members of a batch of sets together, so that the parts that they share are visited once.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void List(ReadOnlySpan<int> batch)
    {
        foreach (int index in Found.Span)
        {
            owners[index + 1] = 0;
        }

        Found.Count = 0;
        foreach (int set in batch)
        {
            CountUses(set);
        }

        for (int k = 0; k < batch.Length; k++)
        {
            HandDown(batch[k], 1UL << k);
            while (pending.Count > 0)
            {
                int set = pending[--pending.Count];
                HandDown(sets[set - firstUnion].First, owners[set]);
                HandDown(sets[set - firstUnion].Second, owners[set]);
                owners[set] = 0;
            }
        }
    }

    /// <summary>A bit for each set of the batch that holds an index.</summary>
    public ulong OwnersOf(int index) => owners[index + 1];

    /// <summary>Counts an index among the members of some sets of the batch.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Include(int index, ulong bits)
    {
        if (owners[index + 1] == 0)
        {
            Found.Add(index);
        }

        owners[index + 1] |= bits;
    }

    [MethodImpl(AggressiveInlining)]
    private bool IsEmpty(int set) => set == 0 || (set > size && set < firstUnion);

    [MethodImpl(AggressiveInlining)]
    private bool IsListed(int set) => set < firstUnion || sets[set - firstUnion].Second < 0;

    [MethodImpl(AggressiveOptimization)]
    private int Join(int a, int b)
    {
        if (sets.Count == MostSets || members.Count > 4 * MostSets)
        {
            IsFull = true;
            return a;
        }

        if (!IsListed(a) || !IsListed(b))
        {
            return a >= firstUnion && sets[a - firstUnion].Second == b ? a : Add(new Set(a, b));
        }

        int start = members.Count;
        int* merged = members.Append(2 * MostListed);
        (int onlyOfA, int onlyOfB) = (a - 1, b - 1);
        ReadOnlySpan<int> first = a < firstUnion ? new(in onlyOfA) : MembersOf(a);
        ReadOnlySpan<int> second = b < firstUnion ? new(in onlyOfB) : MembersOf(b);
        int count = Merge(first, second, merged);
        bool isNew = count > first.Length && count > second.Length;
        members.Count = start + (isNew && count <= MostListed ? count : 0);
        return isNew ? Add(count <= MostListed ? new Set(start, -count) : new Set(a, b))
            : count == first.Length ? a
            : b;
    }

    [MethodImpl(AggressiveInlining)]
    private static int Merge(ReadOnlySpan<int> a, ReadOnlySpan<int> b, int* merged)
    {
        int count = 0;
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            int nextOfA = i < a.Length ? a[i] : int.MaxValue;
            int nextOfB = j < b.Length ? b[j] : int.MaxValue;
            merged[count++] = Math.Min(nextOfA, nextOfB);
            i += nextOfA <= nextOfB ? 1 : 0;
            j += nextOfB <= nextOfA ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(AggressiveInlining)]
    private ReadOnlySpan<int> MembersOf(int set) =>
        new(members.Items + sets[set - firstUnion].First, -sets[set - firstUnion].Second);

    [MethodImpl(AggressiveInlining)]
    private int Add(Set set)
    {
        sets.Add(set);
        return firstUnion + sets.Count - 1;
    }

    [MethodImpl(AggressiveOptimization)]
    private void CountUses(int root)
    {
        for (pending.Add(root); pending.Count > 0;)
        {
            int set = pending[--pending.Count];
            if (!IsListed(set) && waiting[set]++ == 0)
            {
                pending.Add(sets[set - firstUnion].First);
                pending.Add(sets[set - firstUnion].Second);
            }
        }
    }

    /// <summary>A union passes its owners on once all that use it have passed on theirs.</summary>
    [MethodImpl(AggressiveInlining)]
    private void HandDown(int set, ulong bits)
    {
        if (!IsListed(set))
        {
            owners[set] |= bits;
            if (--waiting[set] == 0)
            {
                pending.Add(set);
            }
        }
        else if (set >= firstUnion)
        {
            foreach (int index in MembersOf(set))
            {
                Include(index, bits);
            }
        }
        else if (!IsEmpty(set))
        {
            Include(set - 1, bits);
        }
    }

    /// <summary>The numbers of two sets; or where its members start, and minus how many it has.</summary>
    private readonly record struct Set(int First, int Second);
}
