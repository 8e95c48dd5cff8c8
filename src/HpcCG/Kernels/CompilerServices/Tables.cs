using HpcCG.Threading;
using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>The memory in which kernels keep values for later loops. A slot keeps its memory from one use to the next.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class Tables
{
    // Beyond this, a vector of adjoints for each variable would no longer fit the cache.
    private const int MostAdjointVectors = 4096;

    private Slot[] slots = [];

    internal long Bytes { get; private set; }

    /// <summary>What was last reserved in a slot.</summary>
    public Span<double> this[int slot] => new(slots[slot].Start, slots[slot].Length);

    /// <summary>Tables for one kernel to use, on this thread.</summary>
    public static Tables Rent() => ThreadCache<Tables>.Take();

    /// <summary>An element. One that is out of range is never used, so it needs no report.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T At<T>(Span<T> table, int index)
        where T : unmanaged => (uint)index >= (uint)table.Length ? default : Data.Within(table, index);

    /// <summary>One variable's part of what <see cref="ReserveHistories"/> gave.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Span<T> History<T>(Span<T> histories, int variable, int variables)
    {
        int length = (int)((uint)histories.Length / (uint)variables);
        return histories.Slice(variable * length, length);
    }

    public void Return() => ThreadCache<Tables>.Keep(this, Bytes);

    /// <summary>An element for each iteration of a loop.</summary>
    [MethodImpl(AggressiveInlining)]
    public Span<T> Reserve<T>(int slot, int from, int to)
        where T : unmanaged => Reserve<T>(slot, Math.Max((long)to - from, 0));

    /// <summary>For each variable of a recurrence, its first value and its value after each step.</summary>
    [MethodImpl(AggressiveInlining)]
    public Span<T> ReserveHistories<T>(int slot, int from, int to, int variables)
        where T : unmanaged => Reserve<T>(slot, (Math.Max((long)to - from, 0) + 1) * variables);

    /// <summary>A vector of zeros for each variable, or none if there are too many.</summary>
    public Span<T> ReserveAdjoints<T>(int slot, int variables)
        where T : unmanaged
    {
        Span<T> adjoints = Reserve<T>(slot, variables <= MostAdjointVectors ? variables : 0L);
        adjoints.Clear();
        return adjoints;
    }

    [MethodImpl(AggressiveInlining)]
    private Span<T> Reserve<T>(int slot, long length)
        where T : unmanaged
    {
        long doubles = length * (sizeof(T) / sizeof(double));
        if (slot >= slots.Length || doubles > slots[slot].Capacity)
        {
            Grow(slot, doubles);
        }

        ref Slot reserved = ref slots[slot];
        reserved.Length = (int)doubles;
        return MemoryMarshal.CreateSpan(ref *(T*)reserved.Start, (int)length);
    }

    [MethodImpl(NoInlining)]
    private void Grow(int slot, long doubles)
    {
        if (doubles > int.MaxValue)
        {
            throw new InsufficientMemoryException(
                $"A loop of the objective needs to keep {doubles} values, which is more than an array holds."
            );
        }

        if (slot >= slots.Length)
        {
            Array.Resize(ref slots, slot + 1);
        }

        // Rows of unequal length would otherwise grow it a little at a time.
        ref Slot grown = ref slots[slot];
        PinnedBuffer buffer = grown.Buffer ??= new PinnedBuffer(stagger: slot + 1);
        Bytes -= buffer.Bytes;
        long capacity = Math.Min(int.MaxValue, Math.Max(doubles, grown.Capacity + (grown.Capacity / 2L)));
        grown.Start = buffer.Reserve(capacity);
        grown.Capacity = (int)capacity;
        Bytes += buffer.Bytes;
    }

    private struct Slot
    {
        public PinnedBuffer? Buffer;
        public double* Start;
        public int Capacity;
        public int Length;
    }
}
