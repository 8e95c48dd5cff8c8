using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcCG.CompilerServices;

/// <summary>
/// What programs in loop form do across the lanes of a vector. They are written for four lanes, and a vector of two
/// counts its lanes twice. A condition is a mask of all ones or all zeros.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static unsafe class Lanes
{
    [MethodImpl(AggressiveInlining)]
    public static bool AreUsable() => Vector.IsHardwareAccelerated && Vector<double>.Count <= 4;

    /// <summary>The iterations that fill no vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Excess(int count) => count & (Vector<double>.Count - 1);

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Mask(bool condition) => Vector.AsVectorDouble(Vector.Create(condition ? -1L : 0));

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Pack(double a, double b, double c, double d) =>
        Vector<double>.Count == 4 ? Vector256.Create(a, b, c, d).AsVector() : Vector128.Create(a, b).AsVector();

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Pack(bool a, bool b, bool c, bool d) =>
        Vector.AsVectorDouble(-Vector256.Create(a ? 1L : 0, b ? 1 : 0, c ? 1 : 0, d ? 1 : 0).AsVector());

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Steps(int first, int stride) =>
        Vector.Create((double)first) + (Vector<double>.Indices * stride);

    [MethodImpl(AggressiveInlining)]
    public static double Lane(Vector<double> vector, int lane) => vector.GetElement(lane & (Vector<double>.Count - 1));

    [MethodImpl(AggressiveInlining)]
    public static bool IsSet(Vector<double> mask, int lane) =>
        (Bits(mask) & (1 << (lane & (Vector<double>.Count - 1)))) != 0;

    [MethodImpl(AggressiveInlining)]
    public static bool Any(Vector<double> mask) => Bits(mask) != 0;

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Vector<double> vector) =>
        Vector128.Sum(
            Vector<double>.Count == 4
                ? vector.AsVector256().GetLower() + vector.AsVector256().GetUpper()
                : vector.AsVector128()
        );

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Reverse(Vector<double> vector) =>
        Vector<double>.Count == 4
            ? Vector256.Shuffle(vector.AsVector256(), Vector256.Create(3L, 2, 1, 0)).AsVector()
            : Vector128.Shuffle(vector.AsVector128(), Vector128.Create(1L, 0)).AsVector();

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> ShiftIn(Vector<double> previous, Vector<double> current) =>
        SimdPortable.ShiftIn(previous, current);

    /// <summary>One field of the records that lie in these vectors. The JIT drops the work for the others.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Field(int field, Vector<double> v0, Vector<double> v1)
    {
        SimdPortable.Split(v0, v1, out Vector<double> p0, out Vector<double> p1);
        return field == 0 ? p0 : p1;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Field(int field, Vector<double> v0, Vector<double> v1, Vector<double> v2)
    {
        SimdPortable.Split(v0, v1, v2, out Vector<double> p0, out Vector<double> p1, out Vector<double> p2);
        return field == 0 ? p0
            : field == 1 ? p1
            : p2;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Field(
        int field,
        Vector<double> v0,
        Vector<double> v1,
        Vector<double> v2,
        Vector<double> v3
    )
    {
        SimdPortable.Split(
            v0,
            v1,
            v2,
            v3,
            out Vector<double> p0,
            out Vector<double> p1,
            out Vector<double> p2,
            out Vector<double> p3
        );
        return field == 0 ? p0
            : field == 1 ? p1
            : field == 2 ? p2
            : p3;
    }

    /// <summary>One of the vectors that hold the records with these fields.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Woven(int part, Vector<double> v0, Vector<double> v1)
    {
        SimdPortable.Weave(v0, v1, out Vector<double> p0, out Vector<double> p1);
        return part == 0 ? p0 : p1;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Woven(int part, Vector<double> v0, Vector<double> v1, Vector<double> v2)
    {
        SimdPortable.Weave(v0, v1, v2, out Vector<double> p0, out Vector<double> p1, out Vector<double> p2);
        return part == 0 ? p0
            : part == 1 ? p1
            : p2;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Woven(
        int part,
        Vector<double> v0,
        Vector<double> v1,
        Vector<double> v2,
        Vector<double> v3
    )
    {
        SimdPortable.Weave(
            v0,
            v1,
            v2,
            v3,
            out Vector<double> p0,
            out Vector<double> p1,
            out Vector<double> p2,
            out Vector<double> p3
        );
        return part == 0 ? p0
            : part == 1 ? p1
            : part == 2 ? p2
            : p3;
    }

    /// <summary>Reads only the lanes of the mask, and gives zero in the others.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> LoadMasked(ref double start, int index, Vector<double> mask)
    {
        fixed (double* pinned = &start)
        {
            return LoadPinned(ref *pinned, index, mask);
        }
    }

    /// <summary>The same, for the runtime's own memory, which never moves.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> LoadPinned(ref double start, int index, Vector<double> mask)
    {
        double* at = (double*)Unsafe.AsPointer(ref start) + index;
        return Avx2.IsSupported && Vector<double>.Count == 4
            ? Avx.MaskLoad(at, mask.AsVector256()).AsVector()
            : Pack(
                IsSet(mask, 0) ? at[0] : 0,
                IsSet(mask, 1) ? at[1] : 0,
                Vector<double>.Count == 4 && IsSet(mask, 2) ? at[2] : 0,
                Vector<double>.Count == 4 && IsSet(mask, 3) ? at[3] : 0
            );
    }

    /// <summary>The mask of the first few lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> FirstLanes(int count) => SimdPortable.FirstLanes(count);

    /// <summary>Writes only the lanes of the mask, which are the first few and never all.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void StoreFirst(ref double start, int index, Vector<double> mask, Vector<double> value)
    {
        // The masked store of AVX is very slow on some processors.
        ref double first = ref Unsafe.Add(ref start, (uint)index);
        uint lanes = Bits(mask);
        if (Vector<double>.Count == 2 || lanes == 0b1)
        {
            first = value.ToScalar();
            return;
        }

        value.AsVector128().StoreUnsafe(ref first);
        if (lanes == 0b111)
        {
            Unsafe.Add(ref first, 2) = Lane(value, 2);
        }
    }

    /// <summary>One element of the pair at each lane's index. The JIT shares the loads between the two.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> PairField(int field, ref double start, int a, int b, int c, int d)
    {
        if (Vector<double>.Count == 4 && Avx.IsSupported)
        {
            Vector256<double> even = Avx.InsertVector128(Pair(ref start, a).ToVector256Unsafe(), Pair(ref start, c), 1);
            Vector256<double> odd = Avx.InsertVector128(Pair(ref start, b).ToVector256Unsafe(), Pair(ref start, d), 1);
            return (field == 0 ? Avx.UnpackLow(even, odd) : Avx.UnpackHigh(even, odd)).AsVector();
        }

        ref double shifted = ref Unsafe.Add(ref start, field);
        return Pack(
            Unsafe.Add(ref shifted, a),
            Unsafe.Add(ref shifted, b),
            Unsafe.Add(ref shifted, c),
            Unsafe.Add(ref shifted, d)
        );
    }

    /// <summary>An element and the next.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ref Vector128<double> Pair(ref double start, int index) =>
        ref Unsafe.As<double, Vector128<double>>(ref Unsafe.Add(ref start, (uint)index));

    /// <summary>What one lane of each of two vectors holds.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> PairIn(Vector<double> first, Vector<double> second, int lane)
    {
        if (Vector<double>.Count == 4 && Avx.IsSupported)
        {
            Vector256<double> two =
                (lane & 1) == 0
                    ? Avx.UnpackLow(first.AsVector256(), second.AsVector256())
                    : Avx.UnpackHigh(first.AsVector256(), second.AsVector256());
            return lane < 2 ? two.GetLower() : two.GetUpper();
        }

        return Vector128.Create(Lane(first, lane), Lane(second, lane));
    }

    /// <summary>The least i for which stride * i + offset is at least zero, or the nearest int to that.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Threshold(long offset, int stride)
    {
        long least = stride == 1 ? -offset : ((offset < 0 ? stride - 1 : 0) - offset) / stride;
        return least == (int)least ? (int)least : (int)(least >> 63) ^ int.MaxValue;
    }

    /// <summary>Adds those lanes that fall inside the array.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddWithin(ref double start, int length, int index, Vector<double> value)
    {
        if (Data.Holds(length, index, Vector<double>.Count))
        {
            (Vector.LoadUnsafe(ref start, (uint)index) + value).StoreUnsafe(ref start, (uint)index);
            return;
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if ((uint)(index + lane) < (uint)length)
            {
                Unsafe.Add(ref start, index + lane) += value[lane];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static uint Bits(Vector<double> mask) =>
        Vector<double>.Count == 4
            ? mask.AsVector256().ExtractMostSignificantBits()
            : mask.AsVector128().ExtractMostSignificantBits();
}
