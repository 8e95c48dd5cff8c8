using System.Runtime.Intrinsics;
using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// The problems that are in the lanes, as streams of vectors. Each loop whose length may differ between problems has a stream of its own.
/// Keys, such as the lengths of other loops, decide the layout, so problems can share the lanes only if theirs are equal.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class BatchData
{
    private const long Unset = long.MinValue;

    private readonly PinnedBuffer buffer = new();
    private readonly BatchStream[] streams;
    private readonly long[] keys;
    private readonly long[] newKeys;
    private readonly int length;
    private readonly int width;
    private readonly int rows;
    private readonly double* start;
    private int lane;

    internal BatchData(BatchKernels kernels, int length, int width)
    {
        this.length = length;
        this.width = width;
        rows = kernels.Rows;
        streams = [.. Enumerable.Range(0, kernels.Streams).Select(_ => new BatchStream(width))];
        keys = new long[kernels.Keys];
        newKeys = new long[kernels.Keys];
        start = buffer.Cleared<double>((long)width * length * (2 + length + rows));
        Products = new BatchRows(start + (2 * length * width), length, width);
    }

    /// <summary>Whether the problem being packed cannot run in lanes, being too long or having rows of unequal lengths.</summary>
    internal bool IsIrregular { get; set; }

    /// <summary>Whether the problem just packed has the layout of those before it.</summary>
    internal bool HasSameKeys => keys.AsSpan().SequenceEqual(newKeys);

    /// <summary>The point, and after it the gradient and the matrix.</summary>
    internal double* Start => start;

    private BatchRows Products { get; }

    [MethodImpl(AggressiveInlining)]
    public static void Add<T>(Span<T> target, int index, T value)
        where T : unmanaged
    {
        if ((uint)index < (uint)target.Length)
        {
            target[index] =
                typeof(T) == typeof(Vector512<double>)
                    ? Sum<T, Lanes512>(target[index], value)
                    : Sum<T, LanesPortable>(target[index], value);
        }
    }

    public Span<T> Point<T>()
        where T : unmanaged => Part<T>(0, length);

    public Span<T> Gradient<T>()
        where T : unmanaged => Part<T>(length, length);

    /// <summary>The matrix, by rows. The Hessian is this plus its transpose.</summary>
    public Span<T> Matrix<T>()
        where T : unmanaged => Part<T>(2 * length, length * length);

    [MethodImpl(AggressiveInlining)]
    public Span<T> Row<T>(int row)
        where T : unmanaged => Part<T>((2 + length + row) * length, (uint)row < (uint)rows ? length : 0);

    /// <summary>Ends a loop that made outer products, so that their place among other additions is the same whatever its length.</summary>
    public void EndRows<T>()
        where T : unmanaged
    {
        if (typeof(T) == typeof(Vector512<double>))
        {
            Products.Flush<Lanes512>();
        }
        else
        {
            Products.Flush<LanesPortable>();
        }
    }

    /// <summary>Adds the weight times a row's outer product with itself, and clears the row.</summary>
    [MethodImpl(AggressiveInlining)]
    public void EndRow<T>(int row, T weight)
        where T : unmanaged
    {
        if (typeof(T) == typeof(Vector512<double>))
        {
            Products.Add(Row<Lanes512>(row), Unsafe.BitCast<T, Lanes512>(weight));
        }
        else
        {
            Products.Add(Row<LanesPortable>(row), Unsafe.BitCast<T, LanesPortable>(weight));
        }
    }

    public int Key(int key) => (int)keys[key];

    [MethodImpl(AggressiveInlining)]
    public void SetKey(int key, int value)
    {
        IsIrregular |= newKeys[key] != Unset && newKeys[key] != value;
        newKeys[key] = value;
    }

    /// <summary>The most rows that any lane has in a stream.</summary>
    public int Longest(int stream) => streams[stream].Longest;

    [MethodImpl(AggressiveInlining)]
    public BatchReader<T> Read<T>(int stream)
        where T : unmanaged => new(streams[stream].AsVectors<T>());

    [MethodImpl(AggressiveInlining)]
    public BatchWriter Write(int stream, int rowCount)
    {
        streams[stream].SetRows(lane, rowCount);
        return new BatchWriter(this, streams[stream], lane);
    }

    internal void BeginPacking(int freeLane)
    {
        lane = freeLane;
        IsIrregular = false;
        newKeys.AsSpan().Fill(Unset);
    }

    internal void AdoptKeys() => newKeys.CopyTo(keys, 0);

    internal void Release(int finishedLane)
    {
        foreach (BatchStream stream in streams)
        {
            stream.SetRows(finishedLane, 0);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Sum<T, TLanes>(T a, T b)
        where T : unmanaged
        where TLanes : unmanaged, ILanes<TLanes> =>
        Unsafe.BitCast<TLanes, T>(Unsafe.BitCast<T, TLanes>(a) + Unsafe.BitCast<T, TLanes>(b));

    [MethodImpl(AggressiveInlining)]
    private Span<T> Part<T>(int first, int count)
        where T : unmanaged =>
        MemoryMarshal.CreateSpan(ref *(T*)(start + (first * width)), sizeof(T) == width * sizeof(double) ? count : 0);
}
