using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcCG.CompilerServices;

// What inner loops need: partial vectors, and the adjoints of parameters that all lanes share.
// Most of it serves only libraries that were built against an earlier release.
public static unsafe partial class Simd512
{
    /// <summary>Whether a scalar kernel may hand an inner loop to these vectors. Its other modes act on each element.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsUsable<TMode>()
        where TMode : struct, IMode => Vector512.IsHardwareAccelerated && (TMode.Duties & ~Duties.ThirdTerm) == 0;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> FirstLanes(nint count) =>
        Vector512.AsDouble(Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)));

    /// <summary>Reads only the lanes of the mask, and gives zero in the others.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Load(ReadOnlySpan<double> data, nint at, Vector512<double> mask)
    {
        fixed (double* first = &MemoryMarshal.GetReference(data))
        {
            return LoadPinned(data, at, mask);
        }
    }

    /// <summary>The same, for the runtime's own memory, which never moves.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> LoadPinned(ReadOnlySpan<double> data, nint at, Vector512<double> mask) =>
        MaskLoad(Address(data) + at, mask);

    [MethodImpl(AggressiveInlining)]
    public static void Store(Span<double> table, nint at, Vector512<double> value) =>
        value.StoreUnsafe(ref MemoryMarshal.GetReference(table), (nuint)at);

    /// <summary>Writes only the lanes of the mask, which are the first few and never all.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Store(Span<double> table, nint at, Vector512<double> value, Vector512<double> mask) =>
        MaskStore(Address(table) + at, mask, value);

    [MethodImpl(AggressiveInlining)]
    public static void Add(Span<double> target, nint at, Vector512<double> value, Vector512<double> mask) =>
        Store(target, at, LoadPinned(target, at, mask) + value, mask);

    [MethodImpl(AggressiveInlining)]
    public static ref double Lane(ref Vector512<double> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector512<double>, double>(ref vector), lane & (Vector512<double>.Count - 1));

    /// <summary>Adds every lane to one element: to its vector of adjoints if it has one, and else to the target itself.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Add(Span<Vector512<double>> adjoints, Span<double> target, int index, Vector512<double> value)
    {
        if ((uint)index >= (uint)adjoints.Length)
        {
            if ((uint)index < (uint)target.Length)
            {
                target[index] += Vector512.Sum(value);
            }

            return;
        }

        Unsafe.Add(ref MemoryMarshal.GetReference(adjoints), (uint)index) += value;
    }

    /// <summary>Adds each vector of adjoints to its element. Those that were not used are left alone, as another thread may own them.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddUp(Span<Vector512<double>> adjoints, Span<double> target)
    {
        for (int index = 0; index < adjoints.Length; index++)
        {
            double total = Vector512.Sum(adjoints[index]);
            if (total != 0)
            {
                target[index] += total;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    internal static Vector512<double> MaskLoad(double* first, Vector512<double> mask)
    {
        if (Avx512F.IsSupported)
        {
            return Avx512F.MaskLoad(first, mask, Vector512<double>.Zero);
        }

        Vector512<double> result = default;
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            result = result.WithElement(lane, double.IsNegative(mask[lane]) ? first[lane] : 0);
        }

        return result;
    }

    [MethodImpl(AggressiveInlining)]
    internal static void MaskStore(double* first, Vector512<double> mask, Vector512<double> value)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.MaskStore(first, mask, value);
            return;
        }

        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            if (double.IsNegative(mask[lane]))
            {
                first[lane] = value[lane];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static double* Address(ReadOnlySpan<double> pinned) =>
        (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(pinned));
}
