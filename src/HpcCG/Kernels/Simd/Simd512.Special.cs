using System.Runtime.Intrinsics;

namespace HpcCG.CompilerServices;

// The special functions.
public static partial class Simd512
{
    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> LogGamma(Vector512<double> a) => SpecialFunctions<Lanes512>.LogGamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Digamma(Vector512<double> a) => SpecialFunctions<Lanes512>.Digamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Trigamma(Vector512<double> a) => SpecialFunctions<Lanes512>.Trigamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Tetragamma(Vector512<double> a) =>
        SpecialFunctions<Lanes512>.Tetragamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Erf(Vector512<double> a) => SpecialFunctions<Lanes512>.Erf(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Erfc(Vector512<double> a) => SpecialFunctions<Lanes512>.Erfc(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> NormalCdf(Vector512<double> a) =>
        SpecialFunctions<Lanes512>.NormalCdf(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> LogNormalCdf(Vector512<double> a) =>
        SpecialFunctions<Lanes512>.LogNormalCdf(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> InverseMillsRatio(Vector512<double> a) =>
        SpecialFunctions<Lanes512>.InverseMillsRatio(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Logistic(Vector512<double> a) => SpecialFunctions<Lanes512>.Logistic(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Softplus(Vector512<double> a) => SpecialFunctions<Lanes512>.Softplus(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> LogSumExp(Vector512<double> a, Vector512<double> b) =>
        SpecialFunctions<Lanes512>.LogSumExp(new(a), new(b)).Value;
}
