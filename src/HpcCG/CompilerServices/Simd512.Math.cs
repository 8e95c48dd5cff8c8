using System.Runtime.Intrinsics;

namespace HpcCG.CompilerServices;

// The math functions that the framework lacks for vectors.
public static partial class Simd512
{
    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Tan(Vector512<double> a)
    {
        (Vector512<double> sin, Vector512<double> cos) = Vector512.SinCos(a);
        return sin / cos;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Tanh(Vector512<double> a) => LaneMath.Tanh<Lanes512>(new(a), new(Vector512.Exp(a + a))).Value;

    public static Vector512<double> EachLane(Vector512<double> a, Func<double, double> function)
    {
        LaneMath.Each(MemoryMarshal.Cast<Vector512<double>, double>(new Span<Vector512<double>>(ref a)), function);
        return a;
    }

    public static Vector512<double> EachLane(Vector512<double> a, Vector512<double> b, Func<double, double, double> function)
    {
        LaneMath.Each(MemoryMarshal.Cast<Vector512<double>, double>(new Span<Vector512<double>>(ref a)), MemoryMarshal.Cast<Vector512<double>, double>(new Span<Vector512<double>>(ref b)), function);
        return a;
    }

    public static Vector512<double> Modulo(Vector512<double> a, Vector512<double> b) => EachLane(a, b, static (left, right) => left % right);
}
