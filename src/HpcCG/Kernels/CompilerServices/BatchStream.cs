using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>Values in order, with one problem's in each lane. Beyond its own rows a lane holds whatever was there.</summary>
internal sealed unsafe class BatchStream(int width)
{
    /// <summary>A problem with more values than this fills the lanes by itself.</summary>
    public const int MostValues = 1 << 16;

    private readonly int[] rows = new int[width];
    private readonly PinnedBuffer buffer = new();
    private double* start;
    private int capacity;

    public int Width => width;

    public int Longest
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            int longest = 0;
            foreach (int count in rows)
            {
                longest = Math.Max(longest, count);
            }

            return longest;
        }
    }

    public Span<double> Values => new(start, capacity * width);

    public Span<T> AsVectors<T>()
        where T : unmanaged => MemoryMarshal.Cast<double, T>(Values);

    public int NextEnd(int after)
    {
        int next = after;
        foreach (int count in rows)
        {
            next = count > after && (next == after || count < next) ? count : next;
        }

        return next;
    }

    public void SetRows(int lane, int count) => rows[lane] = count;

    /// <summary>Keeps the contents, which other lanes still need.</summary>
    public bool TryGrow()
    {
        if (capacity == MostValues)
        {
            return false;
        }

        int larger = Math.Max(2 * capacity, 64);
        double[] kept = [.. Values];
        start = buffer.Cleared<double>(larger * width);
        kept.CopyTo(new Span<double>(start, larger * width));
        capacity = larger;
        return true;
    }
}

/// <summary>Appends one problem's values to its lane of a stream.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct BatchWriter
{
    private readonly BatchData batch;
    private readonly BatchStream stream;
    private readonly int width;
    private Span<double> values;
    private int next;

    [MethodImpl(AggressiveInlining)]
    internal BatchWriter(BatchData batch, BatchStream stream, int lane)
    {
        this.batch = batch;
        this.stream = stream;
        width = stream.Width;
        values = stream.Values;
        next = lane;
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(double value)
    {
        if ((uint)next >= (uint)values.Length)
        {
            if (!stream.TryGrow())
            {
                batch.IsIrregular = true;
                return;
            }

            values = stream.Values;
        }

        values[next] = value;
        next += width;
    }

    /// <summary>Adds a condition, as a mask.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(bool holds) => Add(BitConverter.Int64BitsToDouble(holds ? -1 : 0));
}

/// <summary>Reads a stream in the order that it was written.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct BatchReader<T>
    where T : unmanaged
{
    private readonly Span<T> vectors;
    private int next;

    internal BatchReader(Span<T> vectors) => this.vectors = vectors;

    [MethodImpl(AggressiveInlining)]
    public T Next() => vectors[next++];
}
