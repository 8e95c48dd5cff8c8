using System.Numerics;
using System.Runtime.Intrinsics;
using HpcCG.CompilerServices;

namespace HpcCG.Vectors;

/// <summary>A loop over elements, written once for every width.</summary>
internal interface IVectorLoop<TTotals>
    where TTotals : unmanaged, ITotals<TTotals>
{
    /// <summary>Runs a range that is a whole number of vectors long.</summary>
    void Run<T>(nint from, nint to, ref TTotals totals)
        where T : struct, ILanes<T>;
}

/// <summary>A loop that adds to a number of sums that is known only as it runs.</summary>
internal unsafe interface ISumsLoop<TSelf>
    where TSelf : struct, ISumsLoop<TSelf>, IVectorLoop<NoTotals>
{
    /// <summary>The same loop, adding to these.</summary>
    TSelf Into(double* totals);
}

/// <summary>The widest vectors that this process may use.</summary>
internal static class Hardware
{
    public static int VectorBits =>
        Vector512.IsHardwareAccelerated ? 512
        : Vector.IsHardwareAccelerated ? 64 * Vector<double>.Count
        : 64;

    /// <summary>Runs the loop on the widest vectors, and what is left over one element at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Run<TLoop, TTotals>(in TLoop loop, nint from, nint to, ref TTotals totals)
        where TLoop : struct, IVectorLoop<TTotals>
        where TTotals : unmanaged, ITotals<TTotals>
    {
        nint middle = from;
        if (Vector.IsHardwareAccelerated && to - from >= VectorBits / 64)
        {
            middle += (to - from) & -(VectorBits / 64);
            if (Vector512.IsHardwareAccelerated)
            {
                Unsafe.AsRef(in loop).Run<Lanes512>(from, middle, ref totals);
            }
            else
            {
                Unsafe.AsRef(in loop).Run<LanesPortable>(from, middle, ref totals);
            }
        }

        if (middle < to)
        {
            Unsafe.AsRef(in loop).Run<OneLane>(middle, to, ref totals);
        }
    }

    /// <summary>Runs the loop over a whole vector on this thread.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Run<TLoop, TTotals>(in TLoop loop, nint length, out TTotals totals)
        where TLoop : struct, IVectorLoop<TTotals>
        where TTotals : unmanaged, ITotals<TTotals>
    {
        totals = default;
        Run(in loop, 0, length, ref totals);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Run<TLoop>(in TLoop loop, nint length)
        where TLoop : struct, IVectorLoop<NoTotals> => Run(in loop, length, out NoTotals _);

    [MethodImpl(AggressiveInlining)]
    public static double Sum<TLoop>(in TLoop loop, nint length)
        where TLoop : struct, IVectorLoop<DotProduct>
    {
        Run(in loop, length, out DotProduct product);
        return product.Value;
    }

    [MethodImpl(AggressiveInlining)]
    public static unsafe Magnitude MagnitudeOf(double* vector, nint length)
    {
        Run(new MeasureElements(vector), length, out Magnitude magnitude);
        return magnitude;
    }
}
