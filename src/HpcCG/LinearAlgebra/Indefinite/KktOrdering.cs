namespace HpcCG.LinearAlgebra;

/// <summary>
/// Orders a KKT matrix for its factor. An equation has a zero on the diagonal, so it is paired with a variable in which it is
/// steep, and the two stay together as one block (Duff and Pralet, 2005).
/// </summary>
internal sealed unsafe class KktOrdering
{
    /// <summary>A smaller share of a row's largest entry makes a poor pivot.</summary>
    private const double LeastShare = 0.01;

    /// <summary>A factorisation that is counted at more than ten seconds does not fit.</summary>
    private const double MostCost = 1e10;

    private readonly VectorPool memory;
    private readonly SparsePattern blocks;
    private readonly BlockGraph graph;
    private readonly MinimumDegree ordering;
    private readonly FrontTree tree;
    private readonly PinnedList<int> blockStarts;
    private int* partners;

    public KktOrdering(MatrixResources resources)
    {
        memory = new VectorPool(resources);
        blocks = new SparsePattern(resources);
        graph = new BlockGraph(resources);
        ordering = new MinimumDegree(resources);
        tree = new FrontTree(resources, graph.Blocks);
        blockStarts = resources.NewList<int>();
    }

    /// <summary>False if the factor would not fit, or the deadline passes.</summary>
    /// <param name="pattern">The matrix.</param>
    /// <param name="values">Its entries at a typical point.</param>
    /// <param name="merits">For each variable, how good a partner it makes, from 0 to 1. For each constraint, 1 if it needs one.</param>
    /// <param name="structure">Receives the supernodes.</param>
    /// <param name="columnOf">Receives the column of each row.</param>
    public bool TryOrder(KktPattern pattern, double* values, double* merits, FactorStructure structure, int* columnOf)
    {
        memory.Reclaim();
        partners = memory.Take<int>(pattern.Size);
        new Span<int>(partners, pattern.Size).Fill(-1);
        for (int row = pattern.Variables; row < pattern.Size; row++)
        {
            if (merits[row] > 0)
            {
                Pair(row, pattern, values, merits);
            }
        }

        NumberByBlocks(pattern, columnOf);
        ListEntries(pattern, columnOf);
        graph.Blocks.Take(blockStarts.Span);
        if (!graph.TryJoin(blocks) || !ordering.TryOrder(graph, tree, MostCost) || !tree.TryLayOut(structure))
        {
            return false;
        }

        for (int row = 0; row < pattern.Size; row++)
        {
            columnOf[row] = tree.ColumnOf[columnOf[row]];
        }

        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Pair(int row, KktPattern pattern, double* values, double* merits)
    {
        (int from, int to) = (pattern.Starts[row], pattern.Starts[row + 1]);
        double least = LeastShare * Elements.Largest(values + from, to - from);
        double best = 0;
        for (int entry = from; entry < to; entry++)
        {
            int column = pattern.Columns[entry];
            double merit = merits[column] * Math.Abs(values[entry]);
            if (partners[column] < 0 && merit > 0 && merit >= best && Math.Abs(values[entry]) >= least)
            {
                (best, partners[row]) = (merit, column);
            }
        }

        if (partners[row] >= 0)
        {
            partners[partners[row]] = row;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void NumberByBlocks(KktPattern pattern, int* numbers)
    {
        blockStarts.Count = 0;
        for (int row = 0, next = 0; row < pattern.Size; row++)
        {
            if (partners[row] < 0 || partners[row] > row)
            {
                blockStarts.Add(next);
                numbers[row] = next++;
            }

            if (partners[row] > row)
            {
                numbers[partners[row]] = next++;
            }
        }

        blockStarts.Add(pattern.Size);
    }

    [MethodImpl(AggressiveOptimization)]
    private void ListEntries(KktPattern pattern, int* numbers)
    {
        blocks.Begin(pattern.Size, double.PositiveInfinity);
        (int, int)* pair = blocks.Pairs.Append(pattern.Count);
        for (int row = 0; row < pattern.Size; row++)
        {
            for (int entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                *pair++ = (numbers[row], numbers[pattern.Columns[entry]]);
            }
        }
    }
}
