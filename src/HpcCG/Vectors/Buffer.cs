namespace HpcCG.Vectors;

/// <summary>Pinned, aligned doubles that grow on demand. Whoever keeps the pointer must keep this alive.</summary>
/// <param name="stagger">Sets large buffers apart within a page, where equal offsets would alias in the cache.</param>
internal sealed unsafe class Buffer(int stagger = 0)
{
    private const int CacheLine = 64;
    private const int Page = 4096;

    private double[] storage = [];
    private long capacity;
    private double* start;

    public long Bytes => sizeof(double) * (long)storage.Length;

    /// <summary>At least this many elements. Growing loses the contents.</summary>
    [MethodImpl(AggressiveInlining)]
    public double* Reserve(long length) => length <= capacity ? start : Grow(length);

    private double* Grow(long length)
    {
        int alignment = length * sizeof(double) >= Page ? Page : CacheLine;
        storage = GC.AllocateUninitializedArray<double>(checked((int)(length + (alignment / sizeof(double)))), pinned: true);
        var address = (nint)Unsafe.AsPointer(ref storage[0]);
        start = (double*)(address + (((stagger * 9 * CacheLine) - address) & (alignment - 1)));
        capacity = length;
        return start;
    }
}
