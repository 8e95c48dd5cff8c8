using System.Runtime.Intrinsics;

namespace HpcCG.CompilerServices;

/// <summary>What <see cref="Lanes"/> does, for eight lanes. Without AVX-512 it gives the same results slowly, which lets any machine test it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static unsafe class WideLanes
{
    /// <summary>The runtime calls a program of this width only where it should run.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool AreUsable() => true;

    [MethodImpl(AggressiveInlining)]
    public static int Excess(int count) => count & (Vector512<double>.Count - 1);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Mask(bool condition) => Vector512.Create(condition ? -1L : 0).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> FirstLanes(int count) => Simd512.FirstLanes(count);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Pack(
        double a,
        double b,
        double c,
        double d,
        double e,
        double f,
        double g,
        double h
    ) => Vector512.Create(a, b, c, d, e, f, g, h);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Pack(bool a, bool b, bool c, bool d, bool e, bool f, bool g, bool h) =>
        (
            -Vector512.Create(a ? 1L : 0, b ? 1 : 0, c ? 1 : 0, d ? 1 : 0, e ? 1 : 0, f ? 1 : 0, g ? 1 : 0, h ? 1 : 0)
        ).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Steps(int first, int stride) =>
        Vector512.Create((double)first) + (Vector512<double>.Indices * stride);

    [MethodImpl(AggressiveInlining)]
    public static double Lane(Vector512<double> vector, int lane) => vector.GetElement(lane);

    [MethodImpl(AggressiveInlining)]
    public static bool IsSet(Vector512<double> mask, int lane) =>
        (mask.ExtractMostSignificantBits() & (1UL << lane)) != 0;

    [MethodImpl(AggressiveInlining)]
    public static bool Any(Vector512<double> mask) => mask.ExtractMostSignificantBits() != 0;

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Vector512<double> vector) => Vector256.Sum(vector.GetLower() + vector.GetUpper());

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Reverse(Vector512<double> vector) =>
        Vector512.Shuffle(vector, Vector512.Create(7L, 6, 5, 4, 3, 2, 1, 0));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ShiftIn(Vector512<double> previous, Vector512<double> current) =>
        Simd512.ShiftIn(previous, current);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Field(int field, Vector512<double> v0, Vector512<double> v1)
    {
        Simd512.Split(v0, v1, out Vector512<double> p0, out Vector512<double> p1);
        return field == 0 ? p0 : p1;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Field(int field, Vector512<double> v0, Vector512<double> v1, Vector512<double> v2)
    {
        Simd512.Split(v0, v1, v2, out Vector512<double> p0, out Vector512<double> p1, out Vector512<double> p2);
        return field == 0 ? p0
            : field == 1 ? p1
            : p2;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Field(
        int field,
        Vector512<double> v0,
        Vector512<double> v1,
        Vector512<double> v2,
        Vector512<double> v3
    )
    {
        Simd512.Split(
            v0,
            v1,
            v2,
            v3,
            out Vector512<double> p0,
            out Vector512<double> p1,
            out Vector512<double> p2,
            out Vector512<double> p3
        );
        return field == 0 ? p0
            : field == 1 ? p1
            : field == 2 ? p2
            : p3;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Woven(int part, Vector512<double> v0, Vector512<double> v1)
    {
        Simd512.Weave(v0, v1, out Vector512<double> p0, out Vector512<double> p1);
        return part == 0 ? p0 : p1;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Woven(int part, Vector512<double> v0, Vector512<double> v1, Vector512<double> v2)
    {
        Simd512.Weave(v0, v1, v2, out Vector512<double> p0, out Vector512<double> p1, out Vector512<double> p2);
        return part == 0 ? p0
            : part == 1 ? p1
            : p2;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Woven(
        int part,
        Vector512<double> v0,
        Vector512<double> v1,
        Vector512<double> v2,
        Vector512<double> v3
    )
    {
        Simd512.Weave(
            v0,
            v1,
            v2,
            v3,
            out Vector512<double> p0,
            out Vector512<double> p1,
            out Vector512<double> p2,
            out Vector512<double> p3
        );
        return part == 0 ? p0
            : part == 1 ? p1
            : part == 2 ? p2
            : p3;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> PairField(
        int field,
        ref double start,
        int a,
        int b,
        int c,
        int d,
        int e,
        int f,
        int g,
        int h
    ) => Field(field, Pairs(ref start, a, b, c, d), Pairs(ref start, e, f, g, h));

    [MethodImpl(AggressiveInlining)]
    public static ref Vector128<double> Pair(ref double start, int index) => ref Lanes.Pair(ref start, index);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> PairIn(Vector512<double> first, Vector512<double> second, int lane)
    {
        Vector512<double> four = Woven(lane / 4, first, second);
        Vector256<double> two = (lane & 2) == 0 ? four.GetLower() : four.GetUpper();
        return (lane & 1) == 0 ? two.GetLower() : two.GetUpper();
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> LoadMasked(ref double start, int index, Vector512<double> mask)
    {
        fixed (double* first = &start)
        {
            return Simd512.MaskLoad(first + index, mask);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreFirst(ref double start, int index, Vector512<double> mask, Vector512<double> value) =>
        Simd512.MaskStore((double*)Unsafe.AsPointer(ref start) + index, mask, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> LoadPinned(ref double start, int index, Vector512<double> mask) =>
        Simd512.MaskLoad((double*)Unsafe.AsPointer(ref start) + index, mask);

    [MethodImpl(AggressiveInlining)]
    public static void AddWithin(ref double start, int length, int index, Vector512<double> value)
    {
        Vector512<long> places = Vector512.Create((long)index) + Vector512<long>.Indices;
        Vector512<double> isInside = Vector512.LessThan(places.AsUInt64(), Vector512.Create((ulong)length)).AsDouble();
        fixed (double* first = &start)
        {
            Simd512.MaskStore(first + index, isInside, Simd512.MaskLoad(first + index, isInside) + value);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> Pairs(ref double start, int a, int b, int c, int d) =>
        Vector512.Create(
            Vector256.Create(Pair(ref start, a), Pair(ref start, b)),
            Vector256.Create(Pair(ref start, c), Pair(ref start, d))
        );
}
