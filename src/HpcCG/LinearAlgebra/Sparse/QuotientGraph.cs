using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>A variable, or several that cannot be told apart; once eliminated, the clique that it leaves.</summary>
internal struct GraphNode
{
    /// <summary>A variable lists its cliques and then its neighbours. A clique lists its variables.</summary>
    public int Start;
    public int Length;
    public int CliqueCount;

    /// <summary>The variables that it stands for, or zero once it is eliminated or merged into another.</summary>
    public int Weight;

    /// <summary>For a variable, a bound on the weight of its neighbours. For a clique, its weight.</summary>
    public int Degree;

    /// <summary>The variables that it stands for, as a chain.</summary>
    public int NextMember;
    public int LastMember;
    public bool IsClique;
    public int Mark;
    public int Outside;
    public int Hash;
    public int Next;
    public int Previous;
}

/// <summary>The graph that is left as variables are eliminated, with each filled clique kept as one node (George and Liu, 1989).</summary>
internal sealed unsafe class QuotientGraph(BufferSet buffers)
{
    private readonly PinnedBuffer nodeBuffer = buffers.Add();
    private int[] lists = [];
    private int used;
    private int mark;

    public GraphNode* Nodes { get; private set; }

    public Span<int> ListOf(int node) => lists.AsSpan(Nodes[node].Start, Nodes[node].Length);

    public int NewMark() => ++mark;

    /// <summary>Takes a pattern, merging consecutive variables with the same neighbours, such as the coordinates of a point.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Load(SparsePattern pattern)
    {
        Nodes = nodeBuffer.Cleared<GraphNode>(pattern.Size);
        used = 0;
        mark = 0;
        for (int i = 0, leader = 0; i < pattern.Size; i++)
        {
            Nodes[i] = new GraphNode
            {
                Weight = 1,
                NextMember = -1,
                LastMember = i,
                Mark = Nodes[i].Mark,
            };
            if (i > 0 && HasMarkedNeighbors(pattern, i, pattern.NeighborsOf(leader).Length))
            {
                Merge(leader, i);
                continue;
            }

            leader = i;
            MarkAll(pattern.NeighborsOf(i));
        }

        for (int i = 0; i < pattern.Size; i++)
        {
            if (Nodes[i].Weight > 0)
            {
                StartList(i, pattern.NeighborsOf(i).Length);
                Nodes[i].Degree = AppendUnmarked(i, pattern.NeighborsOf(i));
            }
        }
    }

    public void Merge(int kept, int other)
    {
        Nodes[kept].Weight += Nodes[other].Weight;
        Nodes[other].Weight = 0;
        Nodes[Nodes[kept].LastMember].NextMember = other;
        Nodes[kept].LastMember = Nodes[other].LastMember;
    }

    /// <summary>Turns a variable into the clique of all its neighbours, which absorbs the cliques that it was in.</summary>
    /// <returns>The mark that those neighbours now carry.</returns>
    [MethodImpl(AggressiveOptimization)]
    public int Eliminate(int pivot)
    {
        ref GraphNode node = ref Nodes[pivot];
        Span<int> old = ListOf(pivot);
        int longest = old.Length;
        foreach (int clique in old[..node.CliqueCount])
        {
            longest += Nodes[clique].Length;
        }

        StartList(pivot, longest);
        node.Degree = AppendUnmarked(pivot, old[node.CliqueCount..]);
        foreach (int clique in old[..node.CliqueCount])
        {
            node.Degree += Nodes[clique].IsClique ? AppendUnmarked(pivot, ListOf(clique)) : 0;
            Nodes[clique].IsClique = false;
        }

        node.IsClique = true;
        return mark;
    }

    /// <summary>Whether two variables have the same cliques and neighbours.</summary>
    public bool AreAlike(int a, int b)
    {
        if (Nodes[a].Hash != Nodes[b].Hash || Nodes[a].Length != Nodes[b].Length)
        {
            return false;
        }

        MarkAll(ListOf(a));
        return AreMarked(ListOf(b));
    }

    private bool HasMarkedNeighbors(SparsePattern pattern, int variable, int count) =>
        pattern.NeighborsOf(variable).Length == count && AreMarked(pattern.NeighborsOf(variable));

    [MethodImpl(AggressiveInlining)]
    private bool AreMarked(ReadOnlySpan<int> nodes)
    {
        foreach (int node in nodes)
        {
            if (Nodes[node].Mark != mark)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(AggressiveInlining)]
    private void MarkAll(ReadOnlySpan<int> nodes)
    {
        mark++;
        foreach (int node in nodes)
        {
            Nodes[node].Mark = mark;
        }
    }

    private void StartList(int owner, int longest)
    {
        if (used + (long)longest > lists.Length)
        {
            Array.Resize(ref lists, (int)Math.Min(Array.MaxLength, 2L * (used + (long)longest)));
        }

        Nodes[owner].Start = used;
        Nodes[owner].Length = 0;
        Nodes[owner].Mark = NewMark();
    }

    [MethodImpl(AggressiveInlining)]
    private int AppendUnmarked(int owner, ReadOnlySpan<int> variables)
    {
        int weight = 0;
        foreach (int variable in variables)
        {
            if (Nodes[variable].Weight > 0 && Nodes[variable].Mark != mark)
            {
                Nodes[variable].Mark = mark;
                weight += Nodes[variable].Weight;
                lists[used++] = variable;
            }
        }

        Nodes[owner].Length = used - Nodes[owner].Start;
        return weight;
    }
}
