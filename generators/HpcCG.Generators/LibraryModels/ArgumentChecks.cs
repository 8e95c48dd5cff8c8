using static HpcCG.Models.Domain;
using static HpcCG.Models.Intrinsics;

namespace HpcCG.Models.Further;

/// <summary>The framework goes by the sign of a zero or a NaN, and orders NaN below all numbers.</summary>
internal static class ArgumentOutOfRangeExceptionModel
{
    public static void ThrowIfZero(double a, string name) => Require(Held(a) != 0);

    public static void ThrowIfNegative(double a, string name) => Require(double.CopySign(1, Held(a)) > 0);

    public static void ThrowIfNegativeOrZero(double a, string name) => Require(Held(a) > 0);

    public static void ThrowIfEqual(double a, double b, string name) => Require(Held(a) < Held(b) || Held(a) > Held(b));

    public static void ThrowIfNotEqual(double a, double b, string name) => Require(Held(a) == Held(b));

    public static void ThrowIfLessThan(double a, double b, string name) => Require(Held(a) >= Held(b));

    public static void ThrowIfLessThanOrEqual(double a, double b, string name) => Require(Held(a) > Held(b));

    public static void ThrowIfGreaterThan(double a, double b, string name) => Require(Held(a) <= Held(b));

    public static void ThrowIfGreaterThanOrEqual(double a, double b, string name) => Require(Held(a) < Held(b));
}
