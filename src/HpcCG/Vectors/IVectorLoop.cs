using System.Numerics;
using System.Runtime.Intrinsics;
using HpcCG.CompilerServices;

namespace HpcCG.Vectors;

/// <summary>A loop over elements, written once for every width.</summary>
internal interface IVectorLoop
{
    /// <summary>Runs a range that is a whole number of vectors long.</summary>
    void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>;
}

/// <summary>The widest vectors that this process may use.</summary>
internal static class Hardware
{
    public static int VectorBits => Vector512.IsHardwareAccelerated ? 512 : Vector.IsHardwareAccelerated ? 64 * Vector<double>.Count : 64;

    /// <summary>Runs the loop on the widest vectors, and what is left over one element at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Run<TLoop>(in TLoop loop, nint from, nint to, ref Products products) where TLoop : struct, IVectorLoop
    {
        nint middle = from;
        if (Vector.IsHardwareAccelerated && to - from >= VectorBits / 64)
        {
            middle += (to - from) & -(VectorBits / 64);
            if (Vector512.IsHardwareAccelerated)
            {
                Unsafe.AsRef(in loop).Run<Lanes512>(from, middle, ref products);
            }
            else
            {
                Unsafe.AsRef(in loop).Run<LanesPortable>(from, middle, ref products);
            }
        }

        if (middle < to)
        {
            Unsafe.AsRef(in loop).Run<OneLane>(middle, to, ref products);
        }
    }

    /// <summary>Runs the loop over a whole vector on this thread.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Products Run<TLoop>(in TLoop loop, nint length) where TLoop : struct, IVectorLoop
    {
        Products products = default;
        Run(in loop, 0, length, ref products);
        return products;
    }
}
