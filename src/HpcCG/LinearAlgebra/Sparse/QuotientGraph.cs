using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>A block of variables, or several that cannot be told apart; once eliminated, the clique that it leaves.</summary>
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

    /// <summary>Whether it waits for all the others. It counts in their degrees, but its own list is not kept up.</summary>
    public bool IsAside;
    public int Mark;
    public int Outside;
    public int Hash;
    public int Next;
    public int Previous;
}

/// <summary>The graph that is left as variables are eliminated, with each filled clique kept as one node (George and Liu, 1989).</summary>
internal sealed unsafe class QuotientGraph(MatrixResources resources)
{
    private readonly PinnedBuffer nodeBuffer = resources.NewBuffer();
    private readonly PinnedList<int> lists = resources.NewList<int>();
    private int mark;

    public GraphNode* Nodes { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public Span<int> ListOf(int node) => new(lists.Items + Nodes[node].Start, Nodes[node].Length);

    public int NewMark() => ++mark;

    /// <summary>Takes a graph, merging consecutive blocks with the same neighbours.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Load(BlockGraph source)
    {
        Nodes = nodeBuffer.Cleared<GraphNode>(source.Blocks.Count);
        lists.Count = 0;
        mark = 0;
        for (int i = 0, leader = 0; i < source.Blocks.Count; i++)
        {
            Nodes[i] = new GraphNode
            {
                Weight = source.Blocks.SizeOf(i),
                NextMember = -1,
                LastMember = i,
                Mark = Nodes[i].Mark,
            };
            if (i > 0 && HasMarkedNeighbors(source, i, source.NeighborsOf(leader).Length))
            {
                Merge(leader, i);
                continue;
            }

            leader = i;
            MarkAll(source.NeighborsOf(i));
        }

        for (int i = 0; i < source.Blocks.Count; i++)
        {
            if (Nodes[i].Weight > 0)
            {
                StartList(i, source.NeighborsOf(i).Length);
                Nodes[i].Degree = AppendUnmarked(i, source.NeighborsOf(i));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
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
        int longest = node.Length;
        foreach (int clique in ListOf(pivot)[..node.CliqueCount])
        {
            longest += Nodes[clique].Length;
        }

        (int start, int length) = (node.Start, node.Length);
        StartList(pivot, longest);
        Span<int> old = new(lists.Items + start, length);
        node.Degree = AppendUnmarked(pivot, old[node.CliqueCount..]);
        foreach (int clique in old[..node.CliqueCount])
        {
            node.Degree += Nodes[clique].IsClique ? AppendUnmarked(pivot, ListOf(clique)) : 0;
            Nodes[clique].IsClique = false;
        }

        node.IsClique = true;
        return mark;
    }

    /// <summary>Brings up to date the lists of the nodes that were set aside, once only they are left.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void RestoreLists(int count)
    {
        VisitCliqueMembers(count, isWriting: false);
        for (int i = 0; i < count; i++)
        {
            if (Nodes[i].Weight > 0)
            {
                (int start, int length, int cliques) = (Nodes[i].Start, Nodes[i].Length, Nodes[i].CliqueCount);
                StartList(i, cliques + length);
                lists.Count += cliques;
                Nodes[i].Degree = AppendUnmarked(i, new Span<int>(lists.Items + start, length));
                Nodes[i].CliqueCount = 0;
            }
        }

        VisitCliqueMembers(count, isWriting: true);
    }

    /// <summary>Whether two variables have the same cliques and neighbours.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool AreAlike(int a, int b)
    {
        if (Nodes[a].Hash != Nodes[b].Hash || Nodes[a].Length != Nodes[b].Length)
        {
            return false;
        }

        MarkAll(ListOf(a));
        return AreMarked(ListOf(b));
    }

    [MethodImpl(AggressiveOptimization)]
    private void VisitCliqueMembers(int count, bool isWriting)
    {
        for (int clique = 0; clique < count; clique++)
        {
            foreach (int member in Nodes[clique].IsClique ? ListOf(clique) : [])
            {
                ref GraphNode node = ref Nodes[member];
                if (node.Weight > 0 && isWriting)
                {
                    lists[node.Start + node.CliqueCount] = clique;
                    node.Degree = int.CreateSaturating((long)node.Degree + Nodes[clique].Degree - node.Weight);
                }

                node.CliqueCount += node.Weight > 0 ? 1 : 0;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private bool HasMarkedNeighbors(BlockGraph source, int variable, int count) =>
        source.NeighborsOf(variable).Length == count && AreMarked(source.NeighborsOf(variable));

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

    [MethodImpl(AggressiveInlining)]
    private void StartList(int owner, int longest)
    {
        // The list cannot move while it is being written.
        lists.Append(longest);
        lists.Count -= longest;
        Nodes[owner].Start = lists.Count;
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
                lists[lists.Count++] = variable;
            }
        }

        Nodes[owner].Length = lists.Count - Nodes[owner].Start;
        return weight;
    }
}
