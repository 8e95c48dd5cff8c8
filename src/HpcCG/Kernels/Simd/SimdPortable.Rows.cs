using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcCG.CompilerServices;

// What inner loops need: partial vectors, and the adjoints of parameters that all lanes share.
// Most of it serves only libraries that were built against an earlier release.
public static unsafe partial class SimdPortable
{
    /// <summary>Whether a scalar kernel may hand an inner loop to these vectors. Its other modes act on each element.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsUsable<TMode>()
        where TMode : struct, IMode => Vector.IsHardwareAccelerated && (TMode.Duties & ~Duties.ThirdTerm) == 0;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> FirstLanes(nint count) =>
        Vector.AsVectorDouble(Vector.LessThan(Vector<long>.Indices, Vector.Create((long)count)));

    /// <summary>Reads only the lanes of the mask, and gives zero in the others.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> data, nint at, Vector<double> mask)
    {
        fixed (double* first = &MemoryMarshal.GetReference(data))
        {
            return LoadPinned(data, at, mask);
        }
    }

    /// <summary>The same, for the runtime's own memory, which never moves.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> LoadPinned(ReadOnlySpan<double> data, nint at, Vector<double> mask)
    {
        if (HasFourLanes)
        {
            var first = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(data));
            return Avx.MaskLoad(first + at, mask.AsVector256()).AsVector();
        }

        Vector<double> result = default;
        for (int lane = 0; lane < Vector<double>.Count && double.IsNegative(mask[lane]); lane++)
        {
            result = result.WithElement(lane, data[(int)at + lane]);
        }

        return result;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Store(Span<double> table, nint at, Vector<double> value) =>
        value.StoreUnsafe(ref MemoryMarshal.GetReference(table), (nuint)at);

    /// <summary>Writes only the lanes of the mask, which are the first few and never all.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Store(Span<double> table, nint at, Vector<double> value, Vector<double> mask)
    {
        // The masked store of AVX is very slow on some processors.
        if (HasFourLanes)
        {
            ref double first = ref Unsafe.Add(ref MemoryMarshal.GetReference(table), at);
            int lanes = Avx.MoveMask(mask.AsVector256());
            if (lanes == 0b1)
            {
                first = value[0];
                return;
            }

            value.AsVector128().StoreUnsafe(ref first);
            if (lanes == 0b111)
            {
                Unsafe.Add(ref first, 2) = value[2];
            }

            return;
        }

        for (int lane = 0; lane < Vector<double>.Count && double.IsNegative(mask[lane]); lane++)
        {
            table[(int)at + lane] = value[lane];
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void Add(Span<double> target, nint at, Vector<double> value, Vector<double> mask) =>
        Store(target, at, LoadPinned(target, at, mask) + value, mask);

    [MethodImpl(AggressiveInlining)]
    public static ref double Lane(ref Vector<double> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref vector), lane & (Vector<double>.Count - 1));

    /// <summary>Adds every lane to one element: to its vector of adjoints if it has one, and else to the target itself.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Add(Span<Vector<double>> adjoints, Span<double> target, int index, Vector<double> value)
    {
        if ((uint)index >= (uint)adjoints.Length)
        {
            if ((uint)index < (uint)target.Length)
            {
                target[index] += Vector.Sum(value);
            }

            return;
        }

        Unsafe.Add(ref MemoryMarshal.GetReference(adjoints), (uint)index) += value;
    }

    /// <summary>Adds each vector of adjoints to its element. Those that were not used are left alone, as another thread may own them.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddUp(Span<Vector<double>> adjoints, Span<double> target)
    {
        for (int index = 0; index < adjoints.Length; index++)
        {
            double total = Vector.Sum(adjoints[index]);
            if (total != 0)
            {
                target[index] += total;
            }
        }
    }
}
