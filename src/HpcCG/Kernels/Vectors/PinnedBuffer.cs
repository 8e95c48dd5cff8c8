namespace HpcCG.Vectors;

/// <summary>Pinned, aligned doubles that grow on demand. Whoever keeps the pointer must keep this alive.</summary>
/// <param name="stagger">Sets large buffers apart within a page, where equal offsets would alias in the cache.</param>
internal sealed unsafe class PinnedBuffer(int stagger = 0)
{
    private const int CacheLine = 64;
    private const int Page = 4096;

    // Whole cache lines, so that the bands of a Hessian can hold more doubles than an array of them could.
    private Line[] storage = [];
    private long capacity;
    private double* start;

    public long Bytes => CacheLine * (long)storage.Length;

    /// <summary>At least this many elements. Growing loses the contents.</summary>
    [MethodImpl(AggressiveInlining)]
    public double* Reserve(long length) => length <= capacity ? start : Grow(length);

    /// <summary>The same, keeping the contents.</summary>
    public double* Extend(long length)
    {
        Line[] old = storage;
        double* contents = start;
        long count = capacity;
        if (Reserve(length) != contents)
        {
            NativeMemory.Copy(contents, start, (nuint)(count * sizeof(double)));
        }

        GC.KeepAlive(old);
        return start;
    }

    /// <summary>At least this many elements of any type, all zero.</summary>
    public T* Cleared<T>(long length)
        where T : unmanaged
    {
        double* elements = Reserve((length * sizeof(T) / sizeof(double)) + 1);
        NativeMemory.Clear(elements, (nuint)(length * sizeof(T)));
        return (T*)elements;
    }

    private double* Grow(long length)
    {
        int alignment = length * sizeof(double) >= Page ? Page : CacheLine;
        storage = GC.AllocateUninitializedArray<Line>(
            checked((int)((((sizeof(double) * length) + alignment) / CacheLine) + 1)),
            pinned: true
        );
        var address = (nint)Unsafe.AsPointer(ref storage[0]);
        start = (double*)(address + (((stagger * 9 * CacheLine) - address) & (alignment - 1)));
        capacity = length;
        return start;
    }

    [InlineArray(CacheLine / sizeof(double))]
    private struct Line
    {
        private double first;
    }
}
