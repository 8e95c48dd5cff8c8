using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// The approximate minimum degree ordering of Amestoy, Davis and Duff (1996). Each pivot is a supernode, and its clique
/// is that supernode's rows, so the ordering gives the structure of the factor and its cost as it goes.
/// </summary>
internal sealed unsafe class MinimumDegree(BufferSet buffers)
{
    private readonly QuotientGraph graph = new(buffers);
    private readonly PinnedBuffer headBuffer = buffers.Add();
    private GraphNode* nodes;

    /// <summary>The first variable of each degree, and of each hash.</summary>
    private int* byDegree;
    private int* byHash;
    private int leastDegree;
    private int size;
    private int remaining;

    /// <summary>What the ordering itself has cost. A variable with many neighbours can make that more than the factor.</summary>
    private double ownCost;

    /// <summary>False as soon as the factor would cost more than the budget.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool TryOrder(SparsePattern pattern, FactorStructure structure, double budget)
    {
        Begin(pattern);
        structure.Begin(size);
        while (remaining > 0 && structure.Cost + ownCost <= budget && structure.FitsInMemory)
        {
            int pivot = TakeLeastDegree();
            int mark = graph.Eliminate(pivot);
            MeasureCliques(pivot, mark);
            foreach (int variable in graph.ListOf(pivot))
            {
                Update(variable, pivot, mark);
            }

            Record(pivot, structure);
            MergeAlike(pivot);
            Reinsert(pivot);
        }

        return remaining == 0 && structure.Cost <= budget && structure.FitsInMemory;
    }

    private void Begin(SparsePattern pattern)
    {
        graph.Load(pattern);
        nodes = graph.Nodes;
        size = pattern.Size;
        remaining = size;
        leastDegree = 0;
        ownCost = 0;
        byDegree = headBuffer.Cleared<int>(2L * size);
        byHash = byDegree + size;
        new Span<int>(byDegree, 2 * size).Fill(-1);
        for (int i = size - 1; i >= 0; i--)
        {
            if (nodes[i].Weight > 0)
            {
                Insert(i);
            }
        }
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
            Remove(variable);
            ownCost += nodes[variable].Length;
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
    private void Record(int pivot, FactorStructure structure)
    {
        for (int member = pivot; member >= 0; member = nodes[member].NextMember)
        {
            structure.AddColumn(member);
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
                structure.AddRow(member);
            }
        }

        structure.EndSupernode();
    }

    [MethodImpl(AggressiveOptimization)]
    private void MergeAlike(int pivot)
    {
        foreach (int variable in graph.ListOf(pivot))
        {
            if (nodes[variable].Weight == 0)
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
            if (node.Weight > 0)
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
