using System.Collections.Immutable;
using System.Runtime.Intrinsics;

namespace HpcCG.CompilerServices;

/// <summary>
/// Scalar access for kernels. A miss gives zero and tells the pass, which then runs the user's own method to raise the
/// user's own exception. So a load can be moved out of its branch, and a loop needs no call.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Data
{
    // The miss comes first, since that is the arm that the JIT moves out of line.
    [MethodImpl(AggressiveInlining)]
    public static T? At<T>(ReadOnlySpan<T> data, int index, Pass pass, bool isReached = true) =>
        (uint)index >= (uint)data.Length ? pass.Miss<T>(isReached) : Within(data, index);

    [MethodImpl(AggressiveInlining)]
    public static double Point<TMode>(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> d,
        double alpha,
        int index,
        Pass pass,
        bool isReached = true
    )
        where TMode : struct, IMode =>
        (uint)index >= (uint)x.Length ? pass.Miss<double>(isReached)
        : (TMode.Duties & Duties.OnLine) == 0 ? x[index]
        : double.MultiplyAddEstimate(alpha, Unsafe.Add(ref MemoryMarshal.GetReference(d), (uint)index), x[index]);

    [MethodImpl(AggressiveInlining)]
    public static void Add<TMode>(Span<double> target, int index, double value, Pass pass)
        where TMode : struct, IMode
    {
        if ((uint)index >= (uint)target.Length)
        {
            return;
        }

        if ((TMode.Duties & Duties.Footprint) != 0)
        {
            pass.ScatterRunner.MarkFootprint(index);
            return;
        }

        target[index] += value;
        if ((TMode.Duties & Duties.Products) != 0)
        {
            pass.FusedGradient.Touch(index);
        }
    }

    /// <summary>Stands in for an element that is out of range, in code that has no pass to tell.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Usage",
        "CA2201",
        Justification = "The user's own index would have raised it."
    )]
    public static T? Miss<T>(bool isReached) => isReached ? throw new IndexOutOfRangeException() : default;

    /// <summary>Whether an array has this many elements from the start on.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Holds(int length, int start, int count) => (ulong)(uint)start + (uint)count <= (uint)length;

    /// <summary>Whether an array has the element at this offset from every index of a loop.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Holds(int length, int offset, int from, int to) =>
        (long)offset + from >= 0 && (long)offset + to <= length;

    /// <summary>
    /// The step, 1 or -1, by which a window moves from one start to another while a counter goes from first to last.
    /// It is 0 if the window moves otherwise, or leaves the array.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static int Slide(int length, int firstStart, int lastStart, int first, int last, int window) =>
        !Holds(length, firstStart, window) || !Holds(length, lastStart, window) ? 0
        : lastStart - firstStart == (long)last - first ? 1
        : firstStart - lastStart == (long)last - first ? -1
        : 0;

    // The methods named Within check nothing: Holds has.
    [MethodImpl(AggressiveInlining)]
    public static T Within<T>(ReadOnlySpan<T> data, int index) =>
        Unsafe.Add(ref MemoryMarshal.GetReference(data), (uint)index);

    [MethodImpl(AggressiveInlining)]
    public static T Within<T>(Span<T> data, int index) => Unsafe.Add(ref MemoryMarshal.GetReference(data), (uint)index);

    [MethodImpl(AggressiveInlining)]
    public static double PointWithin<TMode>(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double alpha, int index)
        where TMode : struct, IMode =>
        (TMode.Duties & Duties.OnLine) == 0
            ? Within(x, index)
            : double.MultiplyAddEstimate(alpha, Within(d, index), Within(x, index));

    [MethodImpl(AggressiveInlining)]
    public static void AddWithin<TMode>(Span<double> target, int index, double value, Pass pass)
        where TMode : struct, IMode
    {
        if (TMode.Duties != Duties.None)
        {
            Add<TMode>(target, index, value, pass);
            return;
        }

        Unsafe.Add(ref MemoryMarshal.GetReference(target), (uint)index) += value;
    }

    /// <summary>Only vector kernels with tiled scatters call it, and their mode is always plain.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddPairWithin(Span<double> target, int index, double first, double second)
    {
        ref double pair = ref Unsafe.Add(ref MemoryMarshal.GetReference(target), (uint)index);
        (Vector128.LoadUnsafe(ref pair) + Vector128.Create(first, second)).StoreUnsafe(ref pair);
    }

    /// <summary>Adds to two neighbours at once, such as the coordinates of a point.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddPair<TMode>(Span<double> target, int index, double first, double second, Pass pass)
        where TMode : struct, IMode
    {
        if (TMode.Duties != Duties.None || (uint)index + 1L >= target.Length)
        {
            Add<TMode>(target, index, first, pass);
            Add<TMode>(target, index + 1, second, pass);
            return;
        }

        ref double pair = ref Unsafe.Add(ref MemoryMarshal.GetReference(target), (uint)index);
        (Vector128.LoadUnsafe(ref pair) + Vector128.Create(first, second)).StoreUnsafe(ref pair);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool InRange(int index, int length) => index >= 0 && index < length;

    [MethodImpl(AggressiveInlining)]
    public static int Quotient(int a, int b, Pass pass) =>
        b == 0 ? pass.Miss<int>(true)
        : b == -1 ? -a
        : a / b;

    [MethodImpl(AggressiveInlining)]
    public static int Remainder(int a, int b, Pass pass) =>
        b == 0 ? pass.Miss<int>(true)
        : b == -1 ? 0
        : a % b;

    /// <summary>Whether data shares any byte with the memory.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Overlaps<T>(ReadOnlySpan<T> data, ReadOnlySpan<double> memory)
    {
        ref byte first = ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(data));
        long offset = Unsafe.ByteOffset(ref first, ref Unsafe.As<double, byte>(ref MemoryMarshal.GetReference(memory)));
        return offset < (long)data.Length * Unsafe.SizeOf<T>() && -offset < (long)memory.Length * sizeof(double);
    }

    public static void RequireZeroBased(int firstIndices)
    {
        if (firstIndices != 0)
        {
            throw new NotSupportedException(
                "An objective cannot copy a rectangular array whose indices do not start at zero. Read it in place."
            );
        }
    }

    public static void RequireDistinct(object? written, object? other, string names)
    {
        if (written is not null && ReferenceEquals(written, other))
        {
            throw new NotSupportedException(
                $"The objective writes to an object that it reaches by two names: {names}. Use one name for it."
            );
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(Items<T> items, Pass? pass = null) => Watch(items.Span, items.IsNull, pass);

    public static double RefuseImplementation(object? receiver) =>
        throw new NotSupportedException(
            $"The objective passes its variables to a method of {receiver?.GetType().Name ?? "null"}, whose source the generator did not see. Use FiniteDifferences."
        );

    public static float[] ToSingles(ReadOnlySpan<double> x) => Array.ConvertAll(x.ToArray(), value => (float)value);

    public static int Quotient(int a, int b) => a / b;

    public static int Remainder(int a, int b) => a % b;

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(T[]? array, Pass? pass = null) => Watch<T>(array, array is null, pass);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(T[,]? array, Pass? pass = null) => Flatten<T>(array, pass);

    /// <summary>The elements of a rectangular array of any rank, which must be of this type.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Flatten<T>(Array? array, Pass? pass = null) =>
        Watch(
            array is null
                ? default
                : MemoryMarshal.CreateReadOnlySpan(
                    ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(array)),
                    array.Length
                ),
            array is null,
            pass
        );

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(List<T>? list, Pass? pass = null) =>
        Watch<T>(CollectionsMarshal.AsSpan(list), list is null, pass);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(ImmutableArray<T> array, Pass? pass = null) =>
        Watch(array.AsSpan(), array.IsDefault, pass);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(ArraySegment<T> segment, Pass? pass = null) =>
        Watch<T>(segment.AsSpan(), false, pass);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(ReadOnlyMemory<T> memory, Pass? pass = null) =>
        Watch(memory.Span, false, pass);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(Memory<T> memory, Pass? pass = null) => Watch<T>(memory.Span, false, pass);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> Span<T>(ReadOnlySpan<T> span, Pass? pass = null) => Watch(span, false, pass);

    [MethodImpl(AggressiveInlining)]
    private static ReadOnlySpan<T> Watch<T>(ReadOnlySpan<T> span, bool isNull, Pass? pass)
    {
        if (isNull)
        {
            pass?.Faults.NoteNullData();
        }

        return span;
    }
}
