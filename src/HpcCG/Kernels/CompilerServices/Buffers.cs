using System.Numerics;
using HpcCG.Threading;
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
    private readonly List<Buffers> parts = [];
    private readonly List<object?> objects = [];
    private int prepared;
    private long bytes;

    /// <summary>The first iteration of the part of a shared loop that these buffers serve.</summary>
    public int First { get; internal set; }

    /// <summary>The iteration after its last.</summary>
    public int End { get; internal set; }

    /// <summary>Whether that part ran to its end.</summary>
    internal bool IsComplete { get; set; }

    /// <summary>How many doubles a recurrence saves before it takes a checkpoint: 64 MB.</summary>
    internal int SavedLimit { get; set; } = 8 << 20;

    internal bool HasGrownList { get; set; }

    internal long Bytes => bytes + (parts.Count == 0 ? 0 : parts.Sum(part => part.bytes));

    /// <summary>Buffers for one kernel to use, on this thread.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Buffers Rent(int slots)
    {
        Buffers buffers = ThreadCache<Buffers>.Take();
        if (buffers.slots.Length < slots)
        {
            Array.Resize(ref buffers.slots, slots);
        }

        return buffers;
    }

    /// <summary>How many integers lie in a range. It saturates where no buffer could hold them, with room to add one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Count(int from, int to) => (int)Math.Min(Math.Max((long)to - from, 0), int.MaxValue - 1);

    [MethodImpl(AggressiveInlining)]
    public void Return() => ThreadCache<Buffers>.Keep(this, bytes);

    [MethodImpl(AggressiveInlining)]
    public ref double Start(int slot) => ref *slots[slot].Start;

    /// <summary>Makes room for so many rows from an index on, keeping what lies before. The buffer may move.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref double Resize(int slot, long from, int rows, int width, int lanes)
    {
        long end = (from + ((long)rows * width)) * lanes;
        ref Slot buffer = ref slots[slot];
        buffer.Length = (int)end;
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
    public static int ToCome(int first, int all, int steps, int stageLength) =>
        first * Math.Min(steps, stageLength / Math.Max(all, 1));

    /// <summary>The room that a list made by the objective starts with.</summary>
    public int ListCapacity(int list) => list < listCapacities.Length ? listCapacities[list] : 0;

    /// <summary>Gives a list more room, for a run that must then start again.</summary>
    public void GrowList(int list)
    {
        Array.Resize(ref listCapacities, Math.Max(listCapacities.Length, list + 1));
        listCapacities[list] = checked((2 * listCapacities[list]) + 8);
        HasGrownList = true;

        // What was prepared lay in lists of the old size.
        ForgetPrepared();
    }

    /// <summary>A number that stands for an object until the program ends, for the stack of a recursive helper.</summary>
    public int Keep<T>(T item)
    {
        objects.Add(item);
        return objects.Count - 1;
    }

    public T Kept<T>(int number) => (T)objects[number]!;

    /// <summary>Whether this solve has done a program's work on data alone.</summary>
    public bool IsPrepared(int program) => (prepared & (1 << program)) != 0;

    public void NotePrepared(int program) => prepared |= 1 << program;

    internal void ForgetPrepared() => prepared = 0;

    internal void Begin(int count, double* gradient, int length)
    {
        Array.Resize(ref slots, Math.Max(slots.Length, count));
        slots[KernelContract.GradientSlot] = new() { Start = gradient, Length = length };
        Clear(KernelContract.TotalsSlot, 0, KernelContract.HiddenTiesTotal + 1, 1, 1);
        HasGrownList = false;
    }

    internal void DropObjects() => objects.Clear();

    internal Span<double> Contents(int slot) => new(slots[slot].Start, slots[slot].Length);

    /// <summary>The first part works in these buffers themselves.</summary>
    internal Buffers Part(int part) => part == 0 ? this : parts[part - 1];

    /// <summary>Buffers that show these, but for the summed ones, which are zero, and any that the part makes.</summary>
    internal Buffers Lend(int part, ReadOnlySpan<int> summed)
    {
        if (parts.Count < part)
        {
            parts.Add(new Buffers());
        }

        Buffers lent = Part(part);
        Array.Resize(ref lent.slots, slots.Length);
        for (int slot = 0; slot < slots.Length; slot++)
        {
            lent.slots[slot] = slots[slot] with { Capacity = 0, Memory = lent.slots[slot].Memory };
        }

        foreach (int slot in summed)
        {
            lent.Clear(slot, 0, slots[slot].Length, 1, 1);
        }

        return lent;
    }

    internal double Total(int total) => slots[KernelContract.TotalsSlot].Start[total];

    [MethodImpl(NoInlining)]
    private double* Grow(ref Slot buffer, int slot, long length)
    {
        if (length >= int.MaxValue - 1)
        {
            throw new InsufficientMemoryException("The objective's gradient needs an array of more than 2^31 numbers.");
        }

        buffer.Memory ??= new PinnedBuffer(stagger: slot);
        buffer.Capacity = Math.Clamp(2 * buffer.Capacity, length + 1, int.MaxValue);
        bytes -= buffer.Memory.Bytes;
        buffer.Start = buffer.Memory.Extend(buffer.Capacity + (2 * Margin)) + Margin;
        bytes += buffer.Memory.Bytes;
        return buffer.Start;
    }

    private struct Slot
    {
        public double* Start;
        public long Capacity;
        public int Length;
        public PinnedBuffer? Memory;
    }
}
