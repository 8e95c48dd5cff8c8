using static System.Math;

namespace HpcCG.Workloads;

/// <summary>A model at one observation. It also writes its derivatives, unless their span is empty.</summary>
public delegate double Residual(ReadOnlySpan<double> parameters, int observation, Span<double> derivatives);

/// <summary>NIST's models with their derivatives by hand, as a user of MINPACK writes them.</summary>
public static class NistJacobians
{
    private delegate double Model(ReadOnlySpan<double> b, double x, Span<double> d);

    public static Residual Of(NistFit fit)
    {
        (double[] y, double[] x, double[] last) = (fit.Columns[0], fit.Columns[1], fit.Columns[2]);
        if (fit.Name == "Nelson")
        {
            double[] logs = Array.ConvertAll(y, Log);
            return (b, i, d) => Nelson(b, x[i], last[i], d) - logs[i];
        }

        Model model = Find(fit.Name);
        return (b, i, d) => model(b, x[i], d) - y[i];
    }

    public static ResidualFunction WithoutDerivatives(NistFit fit)
    {
        Residual residual = Of(fit);
        return (b, r) =>
        {
            for (int i = 0; i < r.Length; i++)
                r[i] = residual(b, i, []);
        };
    }

    private static Model Find(string name) =>
        name switch
        {
            "Bennett5" => Bennett,
            "BoxBOD" or "Misra1a" => Saturation,
            "Chwirut1" or "Chwirut2" => Chwirut,
            "DanWood" => DanWood,
            "ENSO" => Enso,
            "Eckerle4" => Eckerle,
            "Gauss1" or "Gauss2" or "Gauss3" => Gauss,
            "Hahn1" or "Thurber" or "Kirby2" => Ratio,
            "MGH09" => Mgh09,
            "MGH10" => Mgh10,
            "MGH17" => Mgh17,
            "Misra1b" => MisraB,
            "Misra1c" => MisraC,
            "Misra1d" => MisraD,
            "Rat42" => Rat42,
            "Rat43" => Rat43,
            "Roszman1" => Roszman,
            _ => Lanczos,
        };

    private static double Bennett(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double power = Pow(b[1] + x, -1 / b[2]),
            f = b[0] * power;
        if (!d.IsEmpty)
            (d[0], d[1], d[2]) = (power, -f / (b[2] * (b[1] + x)), f * Log(b[1] + x) / (b[2] * b[2]));
        return f;
    }

    private static double Saturation(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double e = Exp(-b[1] * x);
        if (!d.IsEmpty)
            (d[0], d[1]) = (1 - e, b[0] * x * e);
        return b[0] * (1 - e);
    }

    private static double Chwirut(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double q = 1 / (b[1] + b[2] * x),
            f = Exp(-b[0] * x) * q;
        if (!d.IsEmpty)
            (d[0], d[1], d[2]) = (-x * f, -f * q, -f * q * x);
        return f;
    }

    private static double DanWood(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double power = Pow(x, b[1]);
        if (!d.IsEmpty)
            (d[0], d[1]) = (power, b[0] * power * Log(x));
        return b[0] * power;
    }

    private static double Enso(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double f = b[0];
        for (int k = 0; k < 9; k += 3)
        {
            double period = k == 0 ? 12 : b[k],
                angle = 2 * PI * x / period;
            (double sin, double cos) = SinCos(angle);
            f += b[k + 1] * cos + b[k + 2] * sin;
            if (!d.IsEmpty)
                (d[k], d[k + 1], d[k + 2]) = (
                    k == 0 ? 1 : (b[k + 1] * sin - b[k + 2] * cos) * angle / period,
                    cos,
                    sin
                );
        }

        return f;
    }

    private static double Eckerle(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double z = (x - b[2]) / b[1],
            shape = Exp(-0.5 * z * z) / b[1],
            f = b[0] * shape;
        if (!d.IsEmpty)
            (d[0], d[1], d[2]) = (shape, f * (z * z - 1) / b[1], f * z / b[1]);
        return f;
    }

    private static double Gauss(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double e = Exp(-b[1] * x),
            f = b[0] * e;
        if (!d.IsEmpty)
            (d[0], d[1]) = (e, -x * f);
        for (int k = 2; k < 8; k += 3)
        {
            double z = (x - b[k + 1]) / b[k + 2],
                shape = Exp(-z * z),
                slope = 2 * b[k] * shape * z / b[k + 2];
            f += b[k] * shape;
            if (!d.IsEmpty)
                (d[k], d[k + 1], d[k + 2]) = (shape, slope, slope * z);
        }

        return f;
    }

    private static double Ratio(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        int degree = b.Length / 2;
        double above = b[0],
            below = 1,
            power = x;
        for (int k = 1; k <= degree; k++, power *= x)
        {
            above += b[k] * power;
            below += b[degree + k] * power;
        }

        double f = above / below,
            share = 1 / below;
        if (!d.IsEmpty)
            d[0] = share;
        for (int k = 1; k <= degree && !d.IsEmpty; k++)
            (d[k], d[degree + k]) = (share *= x, -f * share);
        return f;
    }

    private static double Lanczos(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double f = 0;
        for (int k = 0; k < b.Length; k += 2)
        {
            double e = Exp(-b[k + 1] * x);
            f += b[k] * e;
            if (!d.IsEmpty)
                (d[k], d[k + 1]) = (e, -x * b[k] * e);
        }

        return f;
    }

    private static double Mgh09(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double q = 1 / (x * x + x * b[2] + b[3]),
            shape = (x * x + x * b[1]) * q,
            f = b[0] * shape;
        if (!d.IsEmpty)
            (d[0], d[1], d[2], d[3]) = (shape, b[0] * x * q, -f * q * x, -f * q);
        return f;
    }

    private static double Mgh10(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double q = 1 / (x + b[2]),
            e = Exp(b[1] * q),
            f = b[0] * e;
        if (!d.IsEmpty)
            (d[0], d[1], d[2]) = (e, f * q, -f * b[1] * q * q);
        return f;
    }

    private static double Mgh17(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double first = Exp(-x * b[3]),
            second = Exp(-x * b[4]);
        if (!d.IsEmpty)
            (d[0], d[1], d[2], d[3], d[4]) = (1, first, second, -x * b[1] * first, -x * b[2] * second);
        return b[0] + b[1] * first + b[2] * second;
    }

    private static double MisraB(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double q = 1 / (1 + b[1] * x / 2);
        if (!d.IsEmpty)
            (d[0], d[1]) = (1 - q * q, b[0] * x * q * q * q);
        return b[0] * (1 - q * q);
    }

    private static double MisraC(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double q = 1 / Sqrt(1 + 2 * b[1] * x);
        if (!d.IsEmpty)
            (d[0], d[1]) = (1 - q, b[0] * x * q * q * q);
        return b[0] * (1 - q);
    }

    private static double MisraD(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double q = 1 / (1 + b[1] * x);
        if (!d.IsEmpty)
            (d[0], d[1]) = (b[1] * x * q, b[0] * x * q * q);
        return b[0] * b[1] * x * q;
    }

    private static double Nelson(ReadOnlySpan<double> b, double x, double temperature, Span<double> d)
    {
        double e = x * Exp(-b[2] * temperature);
        if (!d.IsEmpty)
            (d[0], d[1], d[2]) = (1, -e, b[1] * e * temperature);
        return b[0] - b[1] * e;
    }

    private static double Rat42(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double e = Exp(b[1] - b[2] * x),
            q = 1 / (1 + e),
            slope = b[0] * e * q * q;
        if (!d.IsEmpty)
            (d[0], d[1], d[2]) = (q, -slope, slope * x);
        return b[0] * q;
    }

    private static double Rat43(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double e = Exp(b[1] - b[2] * x),
            log = Log(1 + e),
            shape = Exp(-log / b[3]),
            f = b[0] * shape,
            slope = f * e / ((1 + e) * b[3]);
        if (!d.IsEmpty)
            (d[0], d[1], d[2], d[3]) = (shape, -slope, slope * x, f * log / (b[3] * b[3]));
        return f;
    }

    private static double Roszman(ReadOnlySpan<double> b, double x, Span<double> d)
    {
        double gap = x - b[3],
            q = 1 / (PI * (gap * gap + b[2] * b[2]));
        if (!d.IsEmpty)
            (d[0], d[1], d[2], d[3]) = (1, -x, -gap * q, -b[2] * q);
        return b[0] - b[1] * x - Atan(b[2] / gap) / PI;
    }
}
