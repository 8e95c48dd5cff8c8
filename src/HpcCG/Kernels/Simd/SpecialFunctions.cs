namespace HpcCG.CompilerServices;

/// <summary>The functions of <c>Special</c> and their derivatives, written once for scalars and for vectors.</summary>
internal static class SpecialFunctions<T>
    where T : struct, IMathLanes<T>
{
    /// <summary>From here on, the asymptotic series of the gamma function are exact to rounding.</summary>
    private const int Asymptotic = 10;

    private const double RootHalf = 0.7071067811865476;

    /// <summary>Highest power first: (1 + 2z) exp(z^2) erfc z in (z - 3.75) / (z + 3.75), after Shepherd and Laframboise (1981).</summary>
    private static ReadOnlySpan<double> ScaledErfcFit =>
        [
            4.434959070009628e-10,
            3.110310719839165e-10,
            -5.28428697963142e-09,
            -3.743568033634583e-09,
            3.8965452548985966e-08,
            2.3261913276696566e-08,
            -2.591069687796658e-07,
            -5.721597255990987e-08,
            1.752057970166318e-06,
            -9.735619015182663e-07,
            -1.1444412439171722e-05,
            2.2384240314224437e-05,
            5.1649211390702855e-05,
            -0.0002901540809795271,
            0.0002937136342850081,
            0.0017556258530017257,
            -0.009746579552504244,
            0.028362277418940665,
            -0.058693398590212366,
            0.09230432116037876,
            -0.10880393014171785,
            0.08227673849014516,
            0.003585415485463775,
            -0.14024059858554697,
            1.2375126308378275,
        ];

    /// <summary>erf z / z in z^2, for |z| up to 0.75.</summary>
    private static ReadOnlySpan<double> ErfFit =>
        [
            1.1472499701094691e-08,
            -1.5940066854661717e-07,
            1.643068417974155e-06,
            -1.4924196305569617e-05,
            0.00012055289567541706,
            -0.0008548326188759752,
            0.005223977615420539,
            -0.026866170644428485,
            0.11283791670952596,
            -0.37612638903183715,
            1.1283791670955126,
        ];

    /// <summary>log gamma(2 + y) / y, for |y| up to a half.</summary>
    private static ReadOnlySpan<double> LogGammaFit =>
        [
            -1.3219945666117874e-07,
            2.78740805211359e-07,
            -4.3252393445604814e-07,
            9.200527894968101e-07,
            -2.0439048107029907e-06,
            4.38470440459836e-06,
            -9.438715099211532e-06,
            2.0505590755833454e-05,
            -4.49263133791557e-05,
            9.945767355819498e-05,
            -0.00022315475400520507,
            0.0005096695154115458,
            -0.0011927539118428156,
            0.002890510331034267,
            -0.0073855510286719986,
            0.02058080842778038,
            -0.0673523010531981,
            0.32246703342411326,
            0.42278433509846713,
        ];

    private static ReadOnlySpan<double> Stirling =>
        [1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12];

    private static ReadOnlySpan<double> DigammaSeries =>
        [1.0 / 12, -691.0 / 32760, 1.0 / 132, -1.0 / 240, 1.0 / 252, -1.0 / 120, 1.0 / 12];

    private static ReadOnlySpan<double> TrigammaSeries =>
        [-3617.0 / 510, 7.0 / 6, -691.0 / 2730, 5.0 / 66, -1.0 / 30, 1.0 / 42, -1.0 / 30, 1.0 / 6];

    private static ReadOnlySpan<double> TetragammaSeries =>
        [35.0 / 2, -691.0 / 210, 5.0 / 6, -3.0 / 10, 1.0 / 6, -1.0 / 6, 1.0 / 2];

    private static T One => T.Of(1);

    private static T Half => T.Of(0.5);

    [MethodImpl(AggressiveOptimization)]
    public static T LogGamma(T a)
    {
        T inverse = One / a;
        T series = T.MultiplyAdd(inverse, Horner(Stirling, inverse * inverse), T.Of(0.4189385332046727));
        T large = T.MultiplyAdd(a - Half, T.Log(a) - One, series);
        return LaneMath.OrScalar(
            IsPositive(a),
            LaneMath.All(T.Less(T.Of(Asymptotic), a))
                ? large
                : T.IfLess(a, T.Of(Asymptotic), LogGammaOfSmall(a), large),
            a,
            Reflections.LogGamma
        );
    }

    [MethodImpl(AggressiveOptimization)]
    public static T Digamma(T a)
    {
        T shifted = a + T.Of(Asymptotic);
        T inverse = One / shifted;
        T series = inverse * T.MultiplyAdd(inverse, Horner(DigammaSeries, inverse * inverse), Half);
        return LaneMath.OrScalar(
            IsPositive(a),
            T.Log(shifted) - series - SumOfInversePowers(a, 1),
            a,
            Reflections.Digamma
        );
    }

    [MethodImpl(AggressiveOptimization)]
    public static T Trigamma(T a)
    {
        T inverse = One / (a + T.Of(Asymptotic));
        T series = T.MultiplyAdd(inverse, Horner(TrigammaSeries, inverse * inverse), Half);
        return LaneMath.OrScalar(
            IsPositive(a),
            T.MultiplyAdd(inverse, T.MultiplyAdd(inverse, series, One), SumOfInversePowers(a, 2)),
            a,
            Reflections.Trigamma
        );
    }

    [MethodImpl(AggressiveOptimization)]
    public static T Tetragamma(T a)
    {
        T inverse = One / (a + T.Of(Asymptotic));
        T series = T.MultiplyAdd(inverse, Horner(TetragammaSeries, inverse * inverse), One);
        return LaneMath.OrScalar(
            IsPositive(a),
            (T.Of(-2) * SumOfInversePowers(a, 3)) - (inverse * inverse * T.MultiplyAdd(inverse, series, One)),
            a,
            Reflections.Tetragamma
        );
    }

    [MethodImpl(AggressiveOptimization)]
    public static T Erf(T a) =>
        T.IfLess(T.Abs(a), T.Of(0.75), a * Horner(ErfFit, a * a), T.CopySign(One - Erfc(T.Abs(a)), a));

    [MethodImpl(AggressiveOptimization)]
    public static T Erfc(T a)
    {
        T tail = Gaussian(a, 1) * ScaledErfc(T.Abs(a));
        return T.IfLess(a, default, T.Of(2) - tail, tail);
    }

    [MethodImpl(AggressiveOptimization)]
    public static T NormalCdf(T a)
    {
        T tail = Gaussian(a, 0.5) * ScaledTail(a);
        return T.IfLess(a, default, tail, One - tail);
    }

    [MethodImpl(AggressiveOptimization)]
    public static T LogNormalCdf(T a)
    {
        T scaled = ScaledTail(a);
        T lower = T.Log(scaled) - (Half * a * a);
        return T.IfLess(a, default, lower, LogOfOnePlus(default(T) - (Gaussian(a, 0.5) * scaled)));
    }

    /// <summary>The normal density over its distribution, which is the derivative of <see cref="LogNormalCdf"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static T InverseMillsRatio(T a)
    {
        T scaled = ScaledTail(a);
        T gaussian = Gaussian(a, 0.5);
        return T.Of(0.3989422804014327) * T.IfLess(a, default, One / scaled, gaussian / (One - (gaussian * scaled)));
    }

    [MethodImpl(AggressiveOptimization)]
    public static T Logistic(T a)
    {
        T small = T.Exp(default(T) - T.Abs(a));
        return T.IfLess(a, default, small, One) / (One + small);
    }

    [MethodImpl(AggressiveOptimization)]
    public static T Softplus(T a) => T.IfLess(a, default, default, a) + LogOfOnePlus(T.Exp(default(T) - T.Abs(a)));

    /// <summary>Two equal infinities have no difference, so that is taken for zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static T LogSumExp(T a, T b)
    {
        T gap = T.IfLess(a, b, a - b, T.IfLess(b, a, b - a, default));
        T smaller = T.IfLess(a, b, a, b);

        // The last term is zero, unless an argument is NaN.
        return T.IfLess(a, b, b, a)
            + LogOfOnePlus(T.Exp(gap))
            + (default(T) * T.IfLess(One, T.Abs(smaller), One, smaller));
    }

    [MethodImpl(AggressiveInlining)]
    private static T IsPositive(T a) => T.Less(default, a);

    [MethodImpl(AggressiveInlining)]
    private static T Horner(ReadOnlySpan<double> coefficients, T a)
    {
        T sum = default;
        foreach (double coefficient in coefficients)
        {
            sum = T.MultiplyAdd(sum, a, T.Of(coefficient));
        }

        return sum;
    }

    /// <summary>Steps to within a half of 2, so that the zeros at 1 and 2 keep their relative accuracy.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static T LogGammaOfSmall(T a)
    {
        T nearest = T.Round(a);
        T y = a - nearest;
        T product = One;
        for (int k = 2; k < Asymptotic; k++)
        {
            product *= T.IfLess(T.Of(k), nearest, y + T.Of(k), One);
        }

        T divisor = T.IfLess(nearest, One, a * (a + One), a);
        T log = T.Log(T.IfLess(nearest, T.Of(2), divisor, product));
        return T.MultiplyAdd(y, Horner(LogGammaFit, y), T.IfLess(nearest, T.Of(2), default(T) - log, log));
    }

    [MethodImpl(AggressiveInlining)]
    private static T SumOfInversePowers(T a, int power)
    {
        T sum = default;
        for (int k = Asymptotic - 1; k >= 0; k--)
        {
            T inverse = One / (a + T.Of(k));
            sum +=
                power == 1 ? inverse
                : power == 2 ? inverse * inverse
                : inverse * inverse * inverse;
        }

        return sum;
    }

    /// <summary>exp(z^2) erfc z, for z of zero or more.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static T ScaledErfc(T z) =>
        Horner(ScaledErfcFit, T.IfLess(z, T.Of(1e300), (z - T.Of(3.75)) / (z + T.Of(3.75)), One))
        / T.MultiplyAdd(T.Of(2), z, One);

    [MethodImpl(AggressiveInlining)]
    private static T ScaledTail(T a) => Half * ScaledErfc(T.Of(RootHalf) * T.Abs(a));

    /// <summary>exp(-factor a^2), with the rounding of the square put back.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static T Gaussian(T a, double factor)
    {
        a = T.IfLess(T.Of(50), T.Abs(a), T.Of(50), a);
        T square = a * a;
        T rest = T.FusedMultiplyAdd(a, a, default(T) - square);
        return T.Exp(T.Of(-factor) * square) * T.MultiplyAdd(T.Of(-factor), rest, One);
    }

    [MethodImpl(AggressiveInlining)]
    private static T LogOfOnePlus(T a)
    {
        T sum = One + a;
        return T.Log(sum) + ((a - (sum - One)) / sum);
    }
}

/// <summary>The gamma function's kin at any argument, by Euler's reflection formula where that is not positive.</summary>
internal static class Reflections
{
    public static double LogGamma(double a) =>
        a > 0 ? SpecialFunctions<OneLane>.LogGamma(new(a)).Sum()
        : a <= 0 ? Math.Log(Math.PI / Math.Abs(double.SinPi(a))) - LogGamma(1 - a)
        : a;

    public static double Digamma(double a) =>
        a > 0 ? SpecialFunctions<OneLane>.Digamma(new(a)).Sum()
        : a <= 0 ? Digamma(1 - a) - (Math.PI / double.TanPi(a))
        : a;

    public static double Trigamma(double a) =>
        a > 0 ? SpecialFunctions<OneLane>.Trigamma(new(a)).Sum()
        : a <= 0 ? Math.Pow(Math.PI / double.SinPi(a), 2) - Trigamma(1 - a)
        : a;

    public static double Tetragamma(double a) =>
        a > 0 ? SpecialFunctions<OneLane>.Tetragamma(new(a)).Sum()
        : a <= 0 ? Tetragamma(1 - a) - (2 * Math.Pow(Math.PI / double.SinPi(a), 3) * double.CosPi(a))
        : a;
}
