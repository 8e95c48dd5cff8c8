using System.Numerics;
using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>The memory of a program in loop form, by the numbers of its buffers. It is kept from one evaluation to the next.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class Buffers
{
    /// <summary>Elements before and after each buffer, so that a vector of which any lane is inside may be read and written whole.</summary>
    private const int Margin = 8;

    private Slot[] slots = [];
    private int[] listCapacities = [];

    /// <summary>How many doubles a recurrence saves before it takes a checkpoint: 64 MB.</summary>
    internal int SavedLimit { get; set; } = 8 << 20;

    internal bool HasGrownList { get; set; }

    internal long Bytes { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public ref double Start(int slot) => ref *slots[slot].Start;

    /// <summary>Makes room for so many rows from an index on, keeping what lies before. The buffer may move.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref double Resize(int slot, long from, int rows, int width, int lanes)
    {
        long end = (from + ((long)rows * width)) * lanes;
        ref Slot buffer = ref slots[slot];
        return ref *(end < buffer.Capacity ? buffer.Start : Grow(ref buffer, slot, end));
    }

    /// <summary>The same, and the rows are zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref double Clear(int slot, long from, int rows, int width, int lanes)
    {
        ref double start = ref Resize(slot, from, rows, width, lanes);
        nuint end = (nuint)((from + ((long)rows * width)) * lanes);
        for (var at = (nuint)(from * lanes); at < end; at += (nuint)Vector<double>.Count)
        {
            Vector<double>.Zero.StoreUnsafe(ref start, at);
        }

        return ref start;
    }

    /// <summary>How much a recurrence may save between checkpoints. That is never less than several times what a checkpoint takes.</summary>
    public int StageLength(int stateLength) => (int)Math.Clamp(4L * stateLength, SavedLimit, int.MaxValue / 2);

    /// <summary>What the other steps of a stage will add to one stack, if each saves as much as the first did to it and to all.</summary>
    public static int ToCome(int first, int all, int steps, int stageLength) => first * Math.Min(steps, stageLength / Math.Max(all, 1));

    /// <summary>The room that a list made by the objective starts with.</summary>
    public int ListCapacity(int list) => list < listCapacities.Length ? listCapacities[list] : 0;

    /// <summary>Gives a list more room, for a run that must then start again.</summary>
    public void GrowList(int list)
    {
        Array.Resize(ref listCapacities, Math.Max(listCapacities.Length, list + 1));
        listCapacities[list] = checked((2 * listCapacities[list]) + 8);
        HasGrownList = true;
    }

    internal void Begin(int count, double* gradient)
    {
        if (slots.Length < count)
        {
            Array.Resize(ref slots, count);
        }

        slots[KernelContract.GradientSlot].Start = gradient;
        Clear(KernelContract.TotalsSlot, 0, KernelContract.WorkTotal + 1, 1, 1);
        HasGrownList = false;
    }

    internal double Total(int total) => slots[KernelContract.TotalsSlot].Start[total];

    [MethodImpl(NoInlining)]
    private double* Grow(ref Slot buffer, int slot, long length)
    {
        if (length >= int.MaxValue)
        {
            throw new InsufficientMemoryException("The objective's gradient needs an array of more than 2^31 numbers.");
        }

        buffer.Memory ??= new PinnedBuffer(stagger: slot);
        buffer.Capacity = Math.Clamp(2 * buffer.Capacity, length + 1, int.MaxValue);
        Bytes -= buffer.Memory.Bytes;
        buffer.Start = buffer.Memory.Extend(buffer.Capacity + (2 * Margin)) + Margin;
        Bytes += buffer.Memory.Bytes;
        return buffer.Start;
    }

    private struct Slot
    {
        public double* Start;
        public long Capacity;
        public PinnedBuffer? Memory;
    }
}
