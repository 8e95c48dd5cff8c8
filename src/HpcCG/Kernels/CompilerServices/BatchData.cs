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
    private readonly double* totals;
    private readonly List<double> layout = [];
    private readonly List<double> newLayout = [];
    private int lane;
    private int dataCount;

    internal BatchData(BatchKernels kernels, int length, int width)
    {
        this.length = length;
        this.width = width;
        rows = kernels.Rows;
        streams = [.. Enumerable.Range(0, kernels.Streams).Select(_ => new BatchStream(width))];
        keys = new long[kernels.Keys];
        newKeys = new long[kernels.Keys];
        long elements = (long)width * length * (2 + length + rows);
        start = buffer.Cleared<double>(elements + (2 * width));
        totals = start + elements;
        Products = new BatchRows(start + (2 * length * width), length, width);
    }

    // What a kernel in loop form reads and adds to. The elements of all but the layout are vectors.
    public Span<double> Points => new(start, length * width);

    public Span<double> Gradients => new(start + (length * width), length * width);

    public Span<double> Matrices => new(start + (2 * length * width), length * length * width);

    public Span<double> Totals => new(totals, 2 * width);

    public Span<double> Data => streams[0].Values;

    /// <summary>The keys of a kernel in loop form, in the order that it reads them.</summary>
    public Span<double> Layout => CollectionsMarshal.AsSpan(layout);

    /// <summary>Whether the problem being packed cannot run in lanes, being too long or having rows of unequal lengths.</summary>
    internal bool IsIrregular { get; set; }

    /// <summary>Whether the problem just packed has the layout of those before it.</summary>
    internal bool HasSameKeys =>
        keys.AsSpan().SequenceEqual(newKeys) && Layout.SequenceEqual(CollectionsMarshal.AsSpan(newLayout));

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

    /// <summary>The pass's buffers, ready for a program in loop form.</summary>
    public static Buffers BuffersOf(Pass pass, int slots)
    {
        pass.Buffers.Begin(slots, gradient: null, length: 0);
        return pass.Buffers;
    }

    public void AddDatum(double value)
    {
        int at = (dataCount++ * width) + lane;
        IsIrregular = IsIrregular || (at >= Data.Length && !streams[0].TryGrow());
        if (!IsIrregular)
        {
            Data[at] = value;
        }
    }

    public void AddToLayout(double key)
    {
        IsIrregular |= newLayout.Count == BatchStream.MostValues;
        if (!IsIrregular)
        {
            newLayout.Add(key);
        }
    }

    /// <summary>Takes the outcome of a packing in loop form, and says whether it must run again with a longer list.</summary>
    public bool MustPackAgain(Pass pass, bool isComplete)
    {
        pass.Buffers.DropObjects();
        if (pass.Buffers.HasGrownList)
        {
            BeginPacking(lane);
            return true;
        }

        IsIrregular |= !isComplete;
        return false;
    }

    /// <summary>f and the count of ties, as a kernel in loop form has added them up. They are cleared.</summary>
    public (T Value, T Doubt) TakeTotals<T>()
        where T : unmanaged
    {
        Span<T> both = MemoryMarshal.Cast<double, T>(Totals);
        (T, T) result = (both[KernelContract.ResultTotal], both[KernelContract.TiesTotal]);
        both.Clear();
        return result;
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

    /// <summary>The most rows that any lane has in a stream. Kernels that a release generated call it.</summary>
    public int Longest(int stream) => streams[stream].Longest;

    /// <summary>The fewest rows that any lane has in a stream, of those that have more than a number. That number if there is none.</summary>
    public int NextEnd(int stream, int after) => streams[stream].NextEnd(after);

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
        newLayout.Clear();
        dataCount = 0;
    }

    internal void AdoptKeys()
    {
        newKeys.CopyTo(keys, 0);
        layout.Clear();
        layout.AddRange(newLayout);
    }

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
