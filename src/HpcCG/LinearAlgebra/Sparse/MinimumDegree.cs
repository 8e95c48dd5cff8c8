using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// The approximate minimum degree ordering of Amestoy, Davis and Duff (1996). Each pivot and its clique are a front, so the
/// ordering counts the factor as it goes. Dense nodes wait until the end, as the halo of Pellegrini, Roman and Amestoy (2000) does.
/// </summary>
internal sealed unsafe class MinimumDegree(MatrixResources resources)
{
    /// <summary>The counted cost between looks at the clock.</summary>
    private const double CostBetweenPolls = 200_000;

    private readonly QuotientGraph graph = new(resources);
    private readonly PinnedBuffer headBuffer = resources.NewBuffer();
    private GraphNode* nodes;

    /// <summary>The first variable of each degree, and of each hash.</summary>
    private int* byDegree;
    private int* byHash;
    private int leastDegree;
    private int size;
    private int count;

    /// <summary>The variables that are left, and those of them that are set aside.</summary>
    private int remaining;
    private int aside;

    /// <summary>What the ordering itself has cost.</summary>
    private double ownCost;

    /// <summary>The counted cost of the last ordering, with one factorisation.</summary>
    public double Cost { get; private set; }

    /// <summary>False as soon as that would be more than the budget, or the deadline passes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool TryOrder(BlockGraph source, FrontTree tree, double budget)
    {
        Begin(source);
        tree.Begin(size);
        for (double nextPoll = 0; remaining > 0;)
        {
            if (remaining == aside)
            {
                graph.RestoreLists(count);
                InsertAll(longestList: int.MaxValue);
            }

            EliminateNext(tree);
            Cost = tree.Cost + ownCost;
            if (Cost > budget || !tree.FitsInMemory || (ownCost >= nextPoll && resources.Deadline.HasPassed))
            {
                return false;
            }

            nextPoll = ownCost >= nextPoll ? ownCost + CostBetweenPolls : nextPoll;
        }

        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Begin(BlockGraph source)
    {
        graph.Load(source);
        nodes = graph.Nodes;
        count = source.Blocks.Count;
        size = remaining = source.Blocks.FirstOf(count);
        leastDegree = 0;
        ownCost = 0;
        byDegree = headBuffer.Cleared<int>(2L * size);
        byHash = byDegree + size;
        new Span<int>(byDegree, 2 * size).Fill(-1);
        InsertAll(source.MostSparseNeighbors);
    }

    [MethodImpl(AggressiveOptimization)]
    private void InsertAll(long longestList)
    {
        aside = 0;
        for (int i = count - 1; i >= 0; i--)
        {
            ref GraphNode node = ref nodes[i];
            node.IsAside = node.Weight > 0 && node.Length > longestList;
            aside += node.IsAside ? node.Weight : 0;
            if (IsInPlay(i))
            {
                node.Degree = Math.Min(node.Degree, remaining - node.Weight);
                Insert(i);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private bool IsInPlay(int node) => nodes[node].Weight > 0 && !nodes[node].IsAside;

    [MethodImpl(AggressiveOptimization)]
    private void EliminateNext(FrontTree tree)
    {
        int pivot = TakeLeastDegree();
        int mark = graph.Eliminate(pivot);
        MeasureCliques(pivot, mark);
        foreach (int variable in graph.ListOf(pivot))
        {
            if (!nodes[variable].IsAside)
            {
                Update(variable, pivot, mark);
            }
        }

        Record(pivot, tree);
        MergeAlike(pivot);
        Reinsert(pivot);
    }

    [MethodImpl(AggressiveInlining)]
    private int TakeLeastDegree()
    {
        while (byDegree[leastDegree] < 0)
        {
            leastDegree++;
        }

        int pivot = byDegree[leastDegree];
        Remove(pivot);
        return pivot;
    }

    /// <summary>Finds the weight that each neighbouring clique has outside the pivot's.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void MeasureCliques(int pivot, int mark)
    {
        foreach (int variable in graph.ListOf(pivot))
        {
            ownCost += Costs.OrderedNode;
            if (nodes[variable].IsAside)
            {
                continue;
            }

            Remove(variable);
            ownCost += Costs.OrderedLink * nodes[variable].Length;
            foreach (int index in graph.ListOf(variable)[..nodes[variable].CliqueCount])
            {
                ref GraphNode clique = ref nodes[index];
                clique.Outside = (clique.Mark == mark ? clique.Outside : clique.Degree) - nodes[variable].Weight;
                clique.Mark = mark;
            }
        }
    }

    /// <summary>Drops from a variable's list what the new clique covers, and bounds its degree outside that clique.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Update(int variable, int pivot, int mark)
    {
        ref GraphNode node = ref nodes[variable];
        Span<int> list = graph.ListOf(variable);
        long outside = 0;
        int hash = 0;
        int kept = 0;
        foreach (int clique in list[..node.CliqueCount])
        {
            nodes[clique].IsClique &= nodes[clique].Outside > 0;
            if (nodes[clique].IsClique)
            {
                outside += nodes[clique].Outside;
                hash += list[kept++] = clique;
            }
        }

        int cliques = kept;
        foreach (int neighbor in list[node.CliqueCount..])
        {
            if (nodes[neighbor].Weight > 0 && nodes[neighbor].Mark != mark)
            {
                outside += nodes[neighbor].Weight;
                hash += list[kept++] = neighbor;
            }
        }

        if (kept == 0)
        {
            // It has no neighbours but the pivot's, so the two are eliminated together.
            nodes[pivot].Degree -= node.Weight;
            graph.Merge(pivot, variable);
            return;
        }

        // The pivot, or a clique of the pivot's, has left the list, so there is room.
        list[kept] = list[cliques];
        list[cliques] = pivot;
        node.Length = kept + 1;
        node.CliqueCount = cliques + 1;
        node.Degree = (int)Math.Min(node.Degree, outside);
        node.Hash = (int)((uint)hash % (uint)size);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Record(int pivot, FrontTree tree)
    {
        tree.BeginFront();
        for (int member = pivot; member >= 0; member = nodes[member].NextMember)
        {
            tree.AddOwn(member);
        }

        remaining -= nodes[pivot].Weight;
        nodes[pivot].Weight = 0;
        foreach (int variable in graph.ListOf(pivot))
        {
            for (
                int member = nodes[variable].Weight > 0 ? variable : -1;
                member >= 0;
                member = nodes[member].NextMember
            )
            {
                tree.AddTouched(member);
            }
        }

        tree.EndFront();
    }

    [MethodImpl(AggressiveOptimization)]
    private void MergeAlike(int pivot)
    {
        foreach (int variable in graph.ListOf(pivot))
        {
            if (!IsInPlay(variable))
            {
                continue;
            }

            ref int head = ref byHash[nodes[variable].Hash];
            int other = head;
            while (other >= 0 && !graph.AreAlike(other, variable))
            {
                other = nodes[other].Next;
            }

            if (other >= 0)
            {
                graph.Merge(other, variable);
            }
            else
            {
                nodes[variable].Next = head;
                head = variable;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Reinsert(int pivot)
    {
        foreach (int variable in graph.ListOf(pivot))
        {
            ref GraphNode node = ref nodes[variable];
            if (IsInPlay(variable))
            {
                byHash[node.Hash] = -1;
                node.Degree = (int)Math.Min((long)node.Degree + nodes[pivot].Degree, remaining) - node.Weight;
                Insert(variable);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Insert(int variable)
    {
        ref GraphNode node = ref nodes[variable];
        node.Next = byDegree[node.Degree];
        node.Previous = -1;
        if (node.Next >= 0)
        {
            nodes[node.Next].Previous = variable;
        }

        byDegree[node.Degree] = variable;
        leastDegree = Math.Min(leastDegree, node.Degree);
    }

    [MethodImpl(AggressiveInlining)]
    private void Remove(int variable)
    {
        ref GraphNode node = ref nodes[variable];
        if (node.Next >= 0)
        {
            nodes[node.Next].Previous = node.Previous;
        }

        (node.Previous >= 0 ? ref nodes[node.Previous].Next : ref byDegree[node.Degree]) = node.Next;
    }
}
