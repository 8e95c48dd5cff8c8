using System.Numerics;

namespace HpcCG.Threading;

/// <summary>
/// The elements that each part of a sweep adds to, and an order of waves in which no two parts meet. The order follows
/// from the data alone, so every element receives its shares in the same order on any number of threads.
/// </summary>
internal sealed class Footprints
{
    private const int Blocks = 4096;
    private const int Words = Blocks / 64;

    // A vector loop may rewrite, unchanged, a few elements beside those that it adds to.
    private const int SmallestBlockShift = 7;

    private readonly int[] order = new int[WorkerPool.MostParts];
    private readonly int[] waveOf = new int[WorkerPool.MostParts];
    private readonly int[] waveEnds = new int[WorkerPool.MostParts];
    private readonly ulong[] marks = new ulong[Words];
    private readonly ulong[] waves = new ulong[WorkerPool.MostParts * Words];
    private int blockShift;
    private int parts;

    /// <summary>The solve that this was recorded in. Data may change between solves.</summary>
    public int Solve { get; private set; }

    public int WaveCount { get; private set; }

    public ArraySegment<int> Wave(int wave) => new ArraySegment<int>(order)[(wave == 0 ? 0 : waveEnds[wave - 1])..waveEnds[wave]];

    public void Begin(int length)
    {
        blockShift = Math.Max(SmallestBlockShift, BitOperations.Log2((uint)length) + 1 - BitOperations.Log2(Blocks));
        (WaveCount, parts) = (0, 0);
        Array.Clear(marks);
    }

    [MethodImpl(AggressiveInlining)]
    public void Mark(int index) => marks[index >> blockShift >> 6] |= 1UL << (index >> blockShift);

    /// <summary>Puts the part whose elements were just marked in the first wave that it does not meet.</summary>
    public void EndPart()
    {
        int wave = 0;
        while (wave < WaveCount && Meets(waves.AsSpan(wave * Words, Words)))
        {
            wave++;
        }

        for (int word = 0; word < Words; word++)
        {
            waves[(wave * Words) + word] = marks[word] | (wave < WaveCount ? waves[(wave * Words) + word] : 0);
        }

        (waveOf[parts++], WaveCount) = (wave, Math.Max(WaveCount, wave + 1));
        Array.Clear(marks);
    }

    public void End(int solve)
    {
        for (int wave = 0, placed = 0; wave < WaveCount; waveEnds[wave++] = placed)
        {
            for (int part = 0; part < parts; part++)
            {
                if (waveOf[part] == wave)
                {
                    order[placed++] = part;
                }
            }
        }

        Solve = solve;
    }

    private bool Meets(ReadOnlySpan<ulong> wave)
    {
        for (int word = 0; word < Words; word++)
        {
            ulong neighbours = (word > 0 ? marks[word - 1] >> 63 : 0) | (word < Words - 1 ? marks[word + 1] << 63 : 0);
            if (((marks[word] | (marks[word] << 1) | (marks[word] >> 1) | neighbours) & wave[word]) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
