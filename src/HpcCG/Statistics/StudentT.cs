namespace HpcCG.Statistics;

/// <summary>Student's t distribution. With no degrees of freedom given, it is the normal distribution.</summary>
internal static class StudentT
{
    /// <summary>Beyond this, two terms of the expansion in 1/ν are exact to rounding, and the continued fraction is slow.</summary>
    private const double ManyDegrees = 1e5;

    /// <summary>The t for which the interval from -t to t has this probability.</summary>
    public static double HalfWidth(double level, long? degrees)
    {
        if (degrees is { } few and < (long)ManyDegrees)
        {
            return Invert(t => Tails(t, few), 1 - level);
        }

        double z = Invert(t => Special.Erfc(t / Math.Sqrt(2)), 1 - level);
        double inverse = 1.0 / degrees ?? 0;
        return z * (1 + (inverse * ((z * z) + 1) / 4) + (inverse * inverse * ((z * z * ((5 * z * z) + 16)) + 3) / 96));
    }

    /// <summary>Where a falling function of a positive number takes a value, by bisection.</summary>
    private static double Invert(Func<double, double> tails, double wanted)
    {
        (double low, double high) = (0, 1);
        while (tails(high) > wanted)
        {
            (low, high) = (high, 2 * high);
        }

        for (double middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2)
        {
            (low, high) = tails(middle) > wanted ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>The probability beyond t on both sides. Each branch is that on which the fraction converges fast.</summary>
    private static double Tails(double t, double degrees)
    {
        (double x, double rest) = (degrees / (degrees + (t * t)), t * t / (degrees + (t * t)));
        double a = degrees / 2;
        return x < (a + 1) / (a + 2.5) ? IncompleteBeta(x, rest, a, 0.5) : 1 - IncompleteBeta(rest, x, 0.5, a);
    }

    /// <summary>The regularised function, from its continued fraction, which is summed backwards.</summary>
    private static double IncompleteBeta(double x, double rest, double a, double b)
    {
        double fraction = 1;
        for (int m = 30 + (int)(4 * Math.Sqrt(a + b)); m >= 0; m--)
        {
            double odd = -(a + m) * (a + b + m) * x / ((a + (2 * m)) * (a + (2 * m) + 1));
            double even = m == 0 ? 0 : m * (b - m) * x / ((a + (2 * m) - 1) * (a + (2 * m)));
            fraction = 1 + (odd / fraction);
            fraction = m == 0 ? fraction : 1 + (even / fraction);
        }

        return Math.Exp((a * Math.Log(x)) + (b * Math.Log(rest)) - Special.LogBeta(a, b)) / (a * fraction);
    }
}
