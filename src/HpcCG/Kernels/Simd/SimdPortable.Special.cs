using System.Numerics;

namespace HpcCG.CompilerServices;

// The special functions.
public static partial class SimdPortable
{
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> LogGamma(Vector<double> a) => SpecialFunctions<LanesPortable>.LogGamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Digamma(Vector<double> a) => SpecialFunctions<LanesPortable>.Digamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Trigamma(Vector<double> a) => SpecialFunctions<LanesPortable>.Trigamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Tetragamma(Vector<double> a) =>
        SpecialFunctions<LanesPortable>.Tetragamma(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Erf(Vector<double> a) => SpecialFunctions<LanesPortable>.Erf(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Erfc(Vector<double> a) => SpecialFunctions<LanesPortable>.Erfc(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> NormalCdf(Vector<double> a) => SpecialFunctions<LanesPortable>.NormalCdf(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> LogNormalCdf(Vector<double> a) =>
        SpecialFunctions<LanesPortable>.LogNormalCdf(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> InverseMillsRatio(Vector<double> a) =>
        SpecialFunctions<LanesPortable>.InverseMillsRatio(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Logistic(Vector<double> a) => SpecialFunctions<LanesPortable>.Logistic(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Softplus(Vector<double> a) => SpecialFunctions<LanesPortable>.Softplus(new(a)).Value;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> LogSumExp(Vector<double> a, Vector<double> b) =>
        SpecialFunctions<LanesPortable>.LogSumExp(new(a), new(b)).Value;
}
