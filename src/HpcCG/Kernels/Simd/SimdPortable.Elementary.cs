using System.Numerics;

namespace HpcCG.CompilerServices;

// The functions that are too long to inline into a kernel.
public static partial class SimdPortable
{
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Cbrt(Vector<double> a) => Elementary<LanesPortable>.Cbrt(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Exp2(Vector<double> a) => Elementary<LanesPortable>.Exp2(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Exp10(Vector<double> a) => Elementary<LanesPortable>.Exp10(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Log10(Vector<double> a) => Elementary<LanesPortable>.Log10(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> SinPi(Vector<double> a) => Elementary<LanesPortable>.SinPi(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> CosPi(Vector<double> a) => Elementary<LanesPortable>.CosPi(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> TanPi(Vector<double> a) => Elementary<LanesPortable>.TanPi(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Asin(Vector<double> a) => Elementary<LanesPortable>.Asin(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Acos(Vector<double> a) => Elementary<LanesPortable>.Acos(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Atan(Vector<double> a) => Elementary<LanesPortable>.Atan(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Sinh(Vector<double> a) => Elementary<LanesPortable>.Sinh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Cosh(Vector<double> a) => Elementary<LanesPortable>.Cosh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static (Vector<double> Sinh, Vector<double> Cosh) SinhCosh(Vector<double> a)
    {
        LanesPortable exp = new(Exp(a));
        return (Elementary<LanesPortable>.Sinh(new(a), exp).Value, Elementary<LanesPortable>.Cosh(new(a), exp).Value);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Asinh(Vector<double> a) => Elementary<LanesPortable>.Asinh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Acosh(Vector<double> a) => Elementary<LanesPortable>.Acosh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Atanh(Vector<double> a) => Elementary<LanesPortable>.Atanh(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Chain(Vector<double> adjoint, Vector<double> partial) =>
        Vector.AndNot(
            adjoint * partial,
            Vector.Equals<double>(adjoint, default) | Vector.Equals<double>(partial, default)
        );

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> RoundToSingle(Vector<double> a) => Vector.WidenLower(Vector.Narrow(a, a));

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> BitIncrement(Vector<double> a) => Elementary<LanesPortable>.BitIncrement(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> BitDecrement(Vector<double> a) => Elementary<LanesPortable>.BitDecrement(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Pow(Vector<double> a, Vector<double> b) =>
        Elementary<LanesPortable>.Pow(new(a), new(b)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Atan2(Vector<double> a, Vector<double> b) =>
        Elementary<LanesPortable>.Atan2(new(a), new(b)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Modulo(Vector<double> a, Vector<double> b) =>
        Elementary<LanesPortable>.Modulo(new(a), new(b)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> Ieee754Remainder(Vector<double> a, Vector<double> b) =>
        Elementary<LanesPortable>.Ieee754Remainder(new(a), new(b)).Value;
}
