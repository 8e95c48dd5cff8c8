using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// Groups consecutive variables that always occur together, such as the coordinates of a point. The factor treats a block
/// as dense, so any grouping would be right, and a hash can choose it.
/// </summary>
internal sealed unsafe class VariableBlocks(MatrixResources resources)
{
    public const int MostVariables = 16;

    private readonly PinnedBuffer hashBuffer = resources.NewBuffer();
    private readonly PinnedList<int> starts = resources.NewList<int>();
    private readonly PinnedList<int> blockOf = resources.NewList<int>();

    public int Count => starts.Count - 1;

    /// <summary>The block of each variable.</summary>
    public int* BlockOf => blockOf.Items;

    public int FirstOf(int block) => starts[block];

    public int SizeOf(int block) => starts[block + 1] - starts[block];

    /// <summary>Takes the first variable of each block, and then the number of variables.</summary>
    public void Take(ReadOnlySpan<int> firsts)
    {
        starts.Resize(firsts.Length);
        firsts.CopyTo(starts.Span);
        blockOf.Resize(firsts[^1]);
        for (int block = 0; block < Count; block++)
        {
            blockOf.Span[firsts[block]..firsts[block + 1]].Fill(block);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Find(SparsePattern pattern)
    {
        // For each variable: the sum of the hashes of what it meets, and its entries with the next.
        ulong* met = hashBuffer.Cleared<ulong>(2L * pattern.Size);
        ulong* links = met + pattern.Size;
        HashPairs(pattern, met, links);
        for (int k = 0; k < pattern.Elements.Count; k++)
        {
            foreach (int variable in pattern.IndicesOf(pattern.Elements[k]))
            {
                met[variable] += Hash(~k);
            }
        }

        starts.Count = blockOf.Count = 0;
        for (int i = 0; i < pattern.Size; i++)
        {
            bool isTwin =
                i > 0 && met[i] != 0 && met[i] - (links[i - 1] * Hash(i - 1)) == met[i - 1] - (links[i - 1] * Hash(i));
            if (!isTwin || i - starts[starts.Count - 1] == MostVariables)
            {
                starts.Add(i);
            }

            blockOf.Add(starts.Count - 1);
        }

        starts.Add(pattern.Size);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void HashPairs(SparsePattern pattern, ulong* met, ulong* links)
    {
        foreach ((int i, int j) in pattern.Pairs.Span)
        {
            if (i != j)
            {
                met[i] += Hash(j);
                met[j] += Hash(i);
                if (i - j is 1 or -1)
                {
                    links[Math.Min(i, j)]++;
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static ulong Hash(int value)
    {
        ulong bits = ((ulong)(uint)value + 1) * 0x9E3779B97F4A7C15;
        return bits ^ (bits >> 29);
    }
}
