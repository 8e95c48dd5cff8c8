using System.Runtime.Intrinsics;

namespace HpcCG.CompilerServices;

// The functions that are too long to inline into a kernel.
public static partial class Simd512
{
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Cbrt(Vector512<double> a) => Elementary<Lanes512>.Cbrt(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Exp2(Vector512<double> a) => Elementary<Lanes512>.Exp2(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Exp10(Vector512<double> a) => Elementary<Lanes512>.Exp10(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Log10(Vector512<double> a) => Elementary<Lanes512>.Log10(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> SinPi(Vector512<double> a) => Elementary<Lanes512>.SinPi(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> CosPi(Vector512<double> a) => Elementary<Lanes512>.CosPi(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> TanPi(Vector512<double> a) => Elementary<Lanes512>.TanPi(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Asin(Vector512<double> a) => Elementary<Lanes512>.Asin(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Acos(Vector512<double> a) => Elementary<Lanes512>.Acos(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Atan(Vector512<double> a) => Elementary<Lanes512>.Atan(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Sinh(Vector512<double> a) => Elementary<Lanes512>.Sinh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Cosh(Vector512<double> a) => Elementary<Lanes512>.Cosh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static (Vector512<double> Sinh, Vector512<double> Cosh) SinhCosh(Vector512<double> a)
    {
        Lanes512 exp = new(Exp(a));
        return (Elementary<Lanes512>.Sinh(new(a), exp).Value, Elementary<Lanes512>.Cosh(new(a), exp).Value);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Asinh(Vector512<double> a) => Elementary<Lanes512>.Asinh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Acosh(Vector512<double> a) => Elementary<Lanes512>.Acosh(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Atanh(Vector512<double> a) => Elementary<Lanes512>.Atanh(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Chain(Vector512<double> adjoint, Vector512<double> partial) =>
        Vector512.AndNot(adjoint * partial, Vector512.Equals(adjoint, default) | Vector512.Equals(partial, default));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> RoundToSingle(Vector512<double> a) => Vector512.WidenLower(Vector512.Narrow(a, a));

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> BitIncrement(Vector512<double> a) =>
        Elementary<Lanes512>.BitIncrement(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> BitDecrement(Vector512<double> a) =>
        Elementary<Lanes512>.BitDecrement(new(a)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Pow(Vector512<double> a, Vector512<double> b) =>
        Elementary<Lanes512>.Pow(new(a), new(b)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Atan2(Vector512<double> a, Vector512<double> b) =>
        Elementary<Lanes512>.Atan2(new(a), new(b)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Modulo(Vector512<double> a, Vector512<double> b) =>
        Elementary<Lanes512>.Modulo(new(a), new(b)).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> Ieee754Remainder(Vector512<double> a, Vector512<double> b) =>
        Elementary<Lanes512>.Ieee754Remainder(new(a), new(b)).Value;
}
