using static HpcCG.CompilerServices.MathCoefficients;

namespace HpcCG.CompilerServices;

/// <summary>
/// The longer functions of <see cref="Math"/> on vectors. Each has one path for ordinary arguments. A vector with any other
/// lane, such as an infinity, goes to the scalar function. Powers, roots and logarithms that are exact come out exact.
/// </summary>
internal static class Elementary<T>
    where T : struct, IMathLanes<T>
{
    private const double Tiny = 1e-290;
    private const double Huge = 1e290;
    private const double LargestExponent = 700;
    private const double LargestExactInteger = 1L << 52;

    [MethodImpl(AggressiveInlining)]
    public static T Pow(T a, T b)
    {
        T size = T.Abs(a);
        (T log, T logRest, T series) = LongLog(size);
        T product = b * log;

        // The series is the part of the logarithm that is rounded, and a large exponent magnifies that.
        T isOrdinary = IsModerate(size) & IsBelow(product, LargestExponent) & IsBelow(b * series, 0.5);
        T power = ExpOfProduct(b, log, logRest);
        return LaneMath.All(isOrdinary & T.Less(default, a)) ? power : WithSign(power, isOrdinary, a, b);
    }

    /// <summary>A negative number has a power if the exponent is whole, as one from an int is.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private static T WithSign(T power, T isOrdinary, T a, T b)
    {
        static T IsWhole(T value) => T.LessOrEqual(T.Abs(value - T.Round(value)), default);
        T signed = T.Select(IsWhole(b * T.Of(0.5)), power, T.CopySign(power, a));
        return LaneMath.OrScalar(isOrdinary & (IsWhole(b) | T.Less(default, a)), signed, a, b, Math.Pow);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Exp2(T a) =>
        LaneMath.OrScalar(
            IsBelow(a, 1000),
            ExpOfProduct(a, T.Of(0.6931471805599453), T.Of(2.3190468138462996e-17)),
            a,
            double.Exp2
        );

    [MethodImpl(AggressiveInlining)]
    public static T Exp10(T a) =>
        LaneMath.OrScalar(
            IsBelow(a, 300),
            ExpOfProduct(a, T.Of(2.302585092994046), T.Of(-2.1707562233822494e-16)),
            a,
            double.Exp10
        );

    [MethodImpl(AggressiveInlining)]
    public static T Log10(T a)
    {
        (T log, T rest, _) = LongLog(a);
        T factor = T.Of(0.4342944819032518);
        T small = T.MultiplyAdd(rest, factor, log * T.Of(1.098319650216765e-17));
        return LaneMath.OrScalar(IsModerate(a), T.FusedMultiplyAdd(log, factor, small), a, Math.Log10);
    }

    /// <summary>An estimate, and one step of Newton's method on its exact residual.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Cbrt(T a)
    {
        T size = T.Abs(a);
        T root = T.Exp(T.Log(size) * T.Of(1.0 / 3));
        T square = root * root;
        T residual = T.MultiplyAdd(ProductError(root, root, square), root, ProductError(square, root, size));
        return LaneMath.OrScalar(IsModerate(size), T.CopySign(root - (residual / (T.Of(3) * square)), a), a, Math.Cbrt);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Sinh(T a) => Sinh(a, T.Exp(a));

    [MethodImpl(AggressiveInlining)]
    public static T Cosh(T a) => Cosh(a, T.Exp(a));

    /// <summary>Given the exponential of its argument.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Sinh(T a, T exp)
    {
        T square = a * a;
        T near = T.MultiplyAdd(a * square, Polynomials<T>.Sinh(square), a);
        return LaneMath.OrScalar(
            IsBelow(a, LargestExponent),
            T.IfLess(square, T.Of(1), near, (T.Of(0.5) * exp) - (T.Of(0.5) / exp)),
            a,
            Math.Sinh
        );
    }

    [MethodImpl(AggressiveInlining)]
    public static T Cosh(T a, T exp) =>
        LaneMath.OrScalar(IsBelow(a, LargestExponent), T.MultiplyAdd(T.Of(0.5), exp, T.Of(0.5) / exp), a, Math.Cosh);

    [MethodImpl(AggressiveInlining)]
    public static T Asinh(T a)
    {
        T square = a * a;
        T result = T.CopySign(LogOfOnePlus(T.Abs(a) + (square / (T.Of(1) + T.Sqrt(T.Of(1) + square)))), a);
        return LaneMath.OrScalar(IsBelow(result, Huge), result, a, Math.Asinh);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Acosh(T a)
    {
        T excess = a - T.Of(1);
        T result = LogOfOnePlus(excess + T.Sqrt(excess * (a + T.Of(1))));
        return LaneMath.OrScalar(IsBelow(result, Huge) & T.Less(default, a), result, a, Math.Acosh);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Atanh(T a)
    {
        T size = T.Abs(a);
        return LaneMath.OrScalar(
            IsBelow(a, 1),
            T.CopySign(T.Of(0.5) * LogOfOnePlus((size + size) / (T.Of(1) - size)), a),
            a,
            Math.Atanh
        );
    }

    [MethodImpl(AggressiveInlining)]
    public static T Atan2(T a, T b) =>
        LaneMath.OrScalar(IsModerate(T.Abs(a) + T.Abs(b)), Angle(a, b), a, b, Math.Atan2);

    [MethodImpl(AggressiveInlining)]
    public static T Atan(T a) => LaneMath.OrScalar(IsBelow(a, Huge), Angle(a, T.Of(1)), a, Math.Atan);

    [MethodImpl(AggressiveInlining)]
    public static T Asin(T a) => LaneMath.OrScalar(IsBelow(a, 1), Angle(a, OtherSide(a)), a, Math.Asin);

    [MethodImpl(AggressiveInlining)]
    public static T Acos(T a) => LaneMath.OrScalar(IsBelow(a, 1), Angle(OtherSide(a), a), a, Math.Acos);

    [MethodImpl(AggressiveInlining)]
    public static T SinPi(T a)
    {
        T turns = T.Round(a);
        return SignOfParity(turns) * T.Sin(T.Of(Math.PI) * (a - turns));
    }

    [MethodImpl(AggressiveInlining)]
    public static T CosPi(T a)
    {
        T turns = T.Round(a);
        return SignOfParity(turns) * T.Sin(T.Of(Math.PI) * (T.Of(0.5) - T.Abs(a - turns)));
    }

    [MethodImpl(AggressiveInlining)]
    public static T TanPi(T a)
    {
        T rest = a - T.Round(a);
        return LaneMath.OrScalar(
            IsBelow(rest, 0.5),
            T.Sin(T.Of(Math.PI) * rest) / T.Sin(T.Of(Math.PI) * (T.Of(0.5) - T.Abs(rest))),
            a,
            double.TanPi
        );
    }

    /// <summary>Exact, unless the quotient was rounded up to a whole number, which leaves the remainder negative.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Modulo(T a, T b)
    {
        T quotient = T.Truncate(T.Abs(a / b));
        T remainder = T.FusedMultiplyAdd(default(T) - quotient, T.Abs(b), T.Abs(a));
        T isExact = IsBelow(quotient, LargestExactInteger) & T.Less(T.Of(-double.Epsilon), remainder);
        return LaneMath.OrScalar(isExact, T.CopySign(remainder, a), a, b, static (left, right) => left % right);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Ieee754Remainder(T a, T b)
    {
        T remainder = T.FusedMultiplyAdd(default(T) - T.Round(a / b), b, a);
        return LaneMath.OrScalar(T.Less(T.Abs(remainder + remainder), T.Abs(b)), remainder, a, b, Math.IEEERemainder);
    }

    /// <summary>Adds a little over half a unit in the last place (Rump and others, 2009).</summary>
    [MethodImpl(AggressiveInlining)]
    public static T BitIncrement(T a) =>
        LaneMath.OrScalar(
            IsModerate(T.Abs(a)),
            T.FusedMultiplyAdd(T.Abs(a), T.Of(1.1102230246251568e-16), a),
            a,
            Math.BitIncrement
        );

    [MethodImpl(AggressiveInlining)]
    public static T BitDecrement(T a) =>
        LaneMath.OrScalar(
            IsModerate(T.Abs(a)),
            T.FusedMultiplyAdd(T.Abs(a), T.Of(-1.1102230246251568e-16), a),
            a,
            Math.BitDecrement
        );

    [MethodImpl(AggressiveInlining)]
    private static T IsBelow(T a, double limit) => T.Less(T.Abs(a), T.Of(limit));

    [MethodImpl(AggressiveInlining)]
    private static T IsModerate(T a) => T.Less(T.Of(Tiny), a) & T.Less(a, T.Of(Huge));

    [MethodImpl(AggressiveInlining)]
    private static T ProductError(T a, T b, T rounded) => T.FusedMultiplyAdd(a, b, default(T) - rounded);

    [MethodImpl(AggressiveInlining)]
    private static T SignOfParity(T whole) =>
        T.MultiplyAdd(T.Of(-2), T.Abs(whole - (T.Of(2) * T.Round(T.Of(0.5) * whole))), T.Of(1));

    [MethodImpl(AggressiveInlining)]
    private static T OtherSide(T a) => T.Sqrt((T.Of(1) - a) * (T.Of(1) + a));

    [MethodImpl(AggressiveInlining)]
    private static T LogOfOnePlus(T a)
    {
        T sum = T.Of(1) + a;
        return T.Log(sum) + ((a - (sum - T.Of(1))) / sum);
    }

    /// <summary>The angle of a point that is finite and not the origin, by reduction to the first sixteenth of a turn.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Angle(T y, T x)
    {
        T rise = T.Abs(y);
        T run = T.Abs(x);
        T shorter = T.IfLess(rise, run, rise, run);
        T longer = T.Max(rise, run);
        T limit = longer * T.Of(0.41421356237309503);
        T t = T.IfLess(shorter, limit, shorter, shorter - longer) / T.IfLess(shorter, limit, longer, shorter + longer);
        T z = t * t;
        T angle =
            T.MultiplyAdd(t * z, Polynomials<T>.Atan(z), t) + T.IfLess(shorter, limit, default, T.Of(Math.PI / 4));
        angle = T.IfLess(run, rise, T.Of(Math.PI / 2) - angle, angle);
        return T.CopySign(T.IfLess(x, default, T.Of(Math.PI) - angle, angle), y);
    }

    /// <summary>The logarithm as the sum of two doubles, and the part of it that comes from the series.</summary>
    [MethodImpl(AggressiveInlining)]
    private static (T Leading, T Remainder, T Series) LongLog(T a)
    {
        T k = T.Exponent(a);
        T m = a * T.PowerOfTwo(default(T) - k);
        T f = m - T.Of(1);
        T sum = m + T.Of(1);
        T inverse = T.Of(1) / sum;
        T s = f * inverse;
        T sRest = (default(T) - ProductError(s, sum, f) - (s * (m - (sum - T.Of(1))))) * inverse;
        T z = s * s;
        T series = s * z * Polynomials<T>.Atanh(z);

        T whole = k * T.Of(Ln2Part0);
        T leading = whole + (s + s);
        T rest =
            whole
            - leading
            + (s + s)
            + T.MultiplyAdd(k, T.Of(Ln2Part1), T.MultiplyAdd(sRest + sRest, T.Of(1) + z, series));
        T total = leading + rest;
        return (total, leading - total + rest, series);
    }

    /// <summary>exp(a * (leading + rest)), where the result is a normal number.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T ExpOfProduct(T a, T leading, T rest)
    {
        T product = a * leading;
        T k = T.Round(product * T.Of(InverseLn2));
        T reduced = T.MultiplyAdd(k, T.Of(-Ln2Part0), product);
        T small = T.MultiplyAdd(k, T.Of(-Ln2Part1), T.MultiplyAdd(a, rest, ProductError(a, leading, product)));
        T r = reduced + small;
        T sum = T.Of(1) + reduced;
        T tail = T.MultiplyAdd(r * r, Polynomials<T>.Exp(r), T.Of(1) - sum + reduced + small);
        return (sum + tail) * T.PowerOfTwo(k);
    }
}
