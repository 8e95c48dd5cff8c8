using System.Numerics;

namespace HpcCG.Threading;

/// <summary>
/// The elements that each part of a sweep adds to, and a colour for each part, such that no two of one colour meet. That follows
/// from the data alone, so every element receives its shares in the same order on any number of threads.
/// </summary>
internal sealed class ScatterColoring
{
    private const int Blocks = 4096;
    private const int Words = Blocks / 64;

    // A vector loop may rewrite, unchanged, a few elements beside those that it adds to.
    private const int SmallestBlockShift = 7;

    private readonly int[] order = new int[WorkerPool.MostParts];
    private readonly int[] colorOf = new int[WorkerPool.MostParts];
    private readonly int[] colorEnds = new int[WorkerPool.MostParts];
    private readonly ulong[] marks = new ulong[Words];
    private readonly ulong[] colorMarks = new ulong[WorkerPool.MostParts * Words];
    private int blockShift;
    private int parts;

    /// <summary>The solve that this was recorded in. Data may change between solves.</summary>
    public int Solve { get; private set; }

    public int ColorCount { get; private set; }

    public ArraySegment<int> PartsOf(int color) =>
        new ArraySegment<int>(order)[(color == 0 ? 0 : colorEnds[color - 1])..colorEnds[color]];

    public void Begin(int length)
    {
        blockShift = Math.Max(SmallestBlockShift, BitOperations.Log2((uint)length) + 1 - BitOperations.Log2(Blocks));
        ColorCount = 0;
        parts = 0;
        Array.Clear(marks);
    }

    [MethodImpl(AggressiveInlining)]
    public void Mark(int index) => marks[index >> blockShift >> 6] |= 1UL << (index >> blockShift);

    /// <summary>Puts the part whose elements were just marked in the first colour that it does not meet.</summary>
    public void EndPart()
    {
        int color = 0;
        while (color < ColorCount && Meets(colorMarks.AsSpan(color * Words, Words)))
        {
            color++;
        }

        for (int word = 0; word < Words; word++)
        {
            colorMarks[(color * Words) + word] =
                marks[word] | (color < ColorCount ? colorMarks[(color * Words) + word] : 0);
        }

        colorOf[parts] = color;
        parts++;
        ColorCount = Math.Max(ColorCount, color + 1);
        Array.Clear(marks);
    }

    public void End(int solve)
    {
        int placed = 0;
        for (int color = 0; color < ColorCount; color++)
        {
            for (int part = 0; part < parts; part++)
            {
                if (colorOf[part] == color)
                {
                    order[placed++] = part;
                }
            }

            colorEnds[color] = placed;
        }

        Solve = solve;
    }

    private bool Meets(ReadOnlySpan<ulong> color)
    {
        for (int word = 0; word < Words; word++)
        {
            ulong neighbours = (word > 0 ? marks[word - 1] >> 63 : 0) | (word < Words - 1 ? marks[word + 1] << 63 : 0);
            if (((marks[word] | (marks[word] << 1) | (marks[word] >> 1) | neighbours) & color[word]) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
