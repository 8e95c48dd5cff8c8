namespace HpcCG.CompilerServices;

/// <summary>
/// The iterations that a vector loop may run without checking anything. Each method narrows the range, in arithmetic
/// too wide to overflow; the scalar loop, which checks every index, runs the rest.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Interior
{
    private long from;
    private long to;

    [MethodImpl(AggressiveInlining)]
    public Interior(int from, int to)
    {
        this.from = from;
        this.to = to;
    }

    [MethodImpl(AggressiveInlining)]
    public Interior(int from, int to, in Chunk chunk)
        : this(Math.Max(from, chunk.From), Math.Min(to, chunk.To)) { }

    public readonly int From => (int)from;

    public readonly int To => (int)to;

    /// <summary>The elements from stride * i + start, as many as the width, must all lie in an array.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Within(int stride, int start, int width, int length)
    {
        from = Math.Max(from, -FloorOf(start, stride));
        to = Math.Min(to, FloorOf((long)length - width - start, stride) + 1);
    }

    [MethodImpl(AggressiveInlining)]
    public void AtLeast(int threshold) => from = Math.Max(from, threshold);

    [MethodImpl(AggressiveInlining)]
    public void Below(int threshold) => to = Math.Min(to, threshold);

    /// <summary>Keeps the longer side of one iteration.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Avoid(int iteration)
    {
        if (iteration >= from && iteration < to)
        {
            (from, to) = iteration - from < to - iteration ? (iteration + 1L, to) : (from, iteration);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Assume(bool condition) => to = condition ? to : from;

    [MethodImpl(AggressiveInlining)]
    public void NoOverflow(int stride, int offset) => Assume(IsNoOverflow(stride, offset));

    /// <summary>Drops the iterations that do not fill a vector, and tells whether enough are left.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool KeepWholeVectors(int lanes, int fewest = 1)
    {
        long count = (to - from) & -lanes;
        bool isWorthRunning = count >= fewest;
        from = isWorthRunning ? from : 0;
        to = isWorthRunning ? from + count : 0;
        return isWorthRunning;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly int Skip(int iteration) => iteration == From ? To : iteration;

    [MethodImpl(AggressiveInlining)]
    public readonly int TileEnd(int start) => TileEnd(start, Tile.Length);

    [MethodImpl(AggressiveInlining)]
    public readonly int TileEnd(int start, int length) => (int)Math.Min(to, (long)start + length);

    /// <summary>Whether <see cref="Within"/> would leave the range whole.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool IsWithin(int stride, int start, int width, int length) =>
        (stride * from) + start >= 0 && (stride * (to - 1)) + start + width <= length;

    [MethodImpl(AggressiveInlining)]
    public readonly bool IsNoOverflow(int stride, int offset) =>
        FitsInt((stride * from) + offset) && FitsInt((stride * to) + offset);

    [MethodImpl(AggressiveInlining)]
    public readonly int First(int stride, int start) => (stride * From) + start;

    [MethodImpl(AggressiveInlining)]
    public readonly int End(int stride, int start) => (stride * To) + start;

    [MethodImpl(AggressiveInlining)]
    private static long FloorOf(long a, int positive) => positive == 1 ? a : (a >= 0 ? a : a - positive + 1) / positive;

    private static bool FitsInt(long value) => value == (int)value;
}
