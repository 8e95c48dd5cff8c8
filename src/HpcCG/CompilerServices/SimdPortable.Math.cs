using System.Numerics;

namespace HpcCG.CompilerServices;

// The math functions that the framework lacks for vectors.
public static partial class SimdPortable
{
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Tan(Vector<double> a)
    {
        (Vector<double> sin, Vector<double> cos) = Vector.SinCos(a);
        return sin / cos;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Tanh(Vector<double> a) => LaneMath.Tanh<LanesPortable>(new(a), new(Vector.Exp(a + a))).Value;

    public static Vector<double> EachLane(Vector<double> a, Func<double, double> function)
    {
        LaneMath.Each(MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref a)), function);
        return a;
    }

    public static Vector<double> EachLane(Vector<double> a, Vector<double> b, Func<double, double, double> function)
    {
        LaneMath.Each(MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref a)), MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref b)), function);
        return a;
    }

    public static Vector<double> Modulo(Vector<double> a, Vector<double> b) => EachLane(a, b, static (left, right) => left % right);
}
