using System.Runtime.CompilerServices;

namespace HpcCG.Benchmarks.Support;

/// <summary>Scalar gradients as a careful person writes them: one loop, shared subexpressions, and no Math.Pow.</summary>
internal static class ByHand
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Raydan1(ReadOnlySpan<double> x, Span<double> g)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double e = Math.Exp(x[i]),
                w = (i + 1) * 0.1;
            f += w * (e - x[i]);
            g[i] = w * (e - 1);
        }

        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ExtRosenbrock(ReadOnlySpan<double> x, Span<double> g)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i += 2)
        {
            double a = x[i],
                t = x[i + 1] - a * a,
                u = 1 - a;
            f += 100 * t * t + u * u;
            g[i] = -400 * a * t - 2 * u;
            g[i + 1] = 200 * t;
        }

        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Engval1(ReadOnlySpan<double> x, Span<double> g)
    {
        double f = 0,
            carry = 0;
        for (int i = 0; i < x.Length - 1; i++)
        {
            double a = x[i],
                b = x[i + 1],
                t = a * a + b * b;
            f += t * t - 4 * a + 3;
            g[i] = carry + 4 * t * a - 4;
            carry = 4 * t * b;
        }

        g[^1] = carry;
        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double TotalVariation(ReadOnlySpan<double> u, Span<double> g, double[] noisy, int width)
    {
        double f = 0;
        for (int i = 0; i < u.Length; i++)
        {
            double r = g[i] = u[i] - noisy[i];
            f += 0.5 * r * r;
        }

        for (int row = 0; row < u.Length - width; row += width)
        {
            double carry = 0;
            for (int i = row; i < row + width - 1; i++)
            {
                double across = u[i + 1] - u[i],
                    down = u[i + width] - u[i],
                    root = Math.Sqrt(across * across + down * down + 1e-4),
                    scale = 0.1 / root;
                f += 0.1 * root;
                g[i] += carry - scale * (across + down);
                g[i + width] += scale * down;
                carry = scale * across;
            }

            g[row + width - 1] += carry;
        }

        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Ring(ReadOnlySpan<double> x, Span<double> g)
    {
        double last = x[0] - x[^1],
            wrap = 4 * last * last * last,
            carry = wrap,
            f = wrap * last / 4;
        for (int i = 0; i < x.Length - 1; i++)
        {
            double t = x[i + 1] - x[i],
                cube = t * t * t;
            f += cube * t;
            g[i] = carry - 4 * cube;
            carry = 4 * cube;
        }

        g[^1] = carry - wrap;
        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Arwhead(ReadOnlySpan<double> x, Span<double> g)
    {
        double f = 0,
            total = 0,
            square = x[^1] * x[^1];
        for (int i = 0; i < x.Length - 1; i++)
        {
            double a = x[i],
                t = a * a + square;
            f += t * t - 4 * a + 3;
            g[i] = 4 * t * a - 4;
            total += t;
        }

        g[^1] = 4 * total * x[^1];
        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dixmaana(ReadOnlySpan<double> x, Span<double> g)
    {
        double f = 1;
        int m = x.Length / 3;
        for (int i = 0; i < x.Length; i++)
        {
            f += x[i] * x[i];
            g[i] = 2 * x[i];
        }

        for (int i = 0; i < 2 * m; i++)
        {
            double a = x[i],
                b = x[i + m],
                t = 0.125 * a * b * b * b;
            f += t * a * b;
            g[i] += 2 * t * b;
            g[i + m] += 4 * t * a;
        }

        for (int i = 0; i < m; i++)
        {
            f += 0.125 * x[i] * x[i + 2 * m];
            g[i] += 0.125 * x[i + 2 * m];
            g[i + 2 * m] += 0.125 * x[i];
        }

        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Huber(ReadOnlySpan<double> x, Span<double> g, double[] data)
    {
        const double edge = Support.Huber.Edge;
        double f = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double r = x[i] - data[i],
                slope = g[i] = double.MaxNative(-edge, double.MinNative(r, edge));
            f += slope * (r - 0.5 * slope);
        }

        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ExtPenalty(ReadOnlySpan<double> x, Span<double> g)
    {
        double excess = -0.25,
            f = 0;
        foreach (double v in x)
            excess += v * v;
        for (int i = 0; i < x.Length - 1; i++)
        {
            double t = x[i] - 1;
            f += t * t;
            g[i] = 2 * t + 4 * excess * x[i];
        }

        g[^1] = 4 * excess * x[^1];
        return f + excess * excess;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DampedWave(ReadOnlySpan<double> p, Span<double> g, double[] times, double[] readings)
    {
        double f = 0,
            g0 = 0,
            g1 = 0,
            g2 = 0,
            g3 = 0;
        for (int i = 0; i < times.Length; i++)
        {
            (double sin, double cos) = Math.SinCos(p[2] * times[i]);
            double decay = Math.Exp(-p[1] * times[i]),
                r = p[0] * decay * cos + p[3] - readings[i],
                common = r * decay;
            f = f + r * r;
            g0 = g0 + common * cos;
            g1 = g1 + common * cos * times[i];
            g2 = g2 + common * sin * times[i];
            g3 = g3 + r;
        }

        g[0] = 2 * g0;
        g[1] = -2 * p[0] * g1;
        g[2] = -2 * p[0] * g2;
        g[3] = 2 * g3;
        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Logistic(ReadOnlySpan<double> x, Span<double> g, double[] features, double[] labels)
    {
        double f = 0;
        x.CopyTo(g);
        g[^1] = 0;
        foreach (double w in x[..^1])
            f += w * w / 2;
        for (int i = 0; i < labels.Length; i++)
        {
            ReadOnlySpan<double> row = features.AsSpan(i * (x.Length - 1), x.Length - 1);
            double score = x[^1];
            for (int j = 0; j < row.Length; j++)
                score += x[j] * row[j];
            double e = Math.Exp(-labels[i] * score),
                slope = -labels[i] * e / (1 + e);
            f += Math.Log(1 + e);
            g[^1] += slope;
            for (int j = 0; j < row.Length; j++)
                g[j] += slope * row[j];
        }

        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Repulsion(ReadOnlySpan<double> x, Span<double> g)
    {
        double f = 0;
        g.Clear();
        for (int i = 0; i < x.Length; i++)
        {
            double own = 0,
                xi = x[i];
            for (int j = i + 1; j < x.Length; j++)
            {
                double t = xi - x[j],
                    inverse = 1 / (1 + t * t),
                    slope = 2 * t * inverse * inverse;
                f += inverse;
                own -= slope;
                g[j] += slope;
            }

            g[i] += own;
        }

        return f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Springs(ReadOnlySpan<double> x, Span<double> g, int[] from, int[] to)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i += 2)
        {
            f = f + x[i + 1];
            g[i] = 0;
            g[i + 1] = 1;
        }

        for (int e = 0; e < from.Length; e++)
        {
            int a = 2 * from[e],
                b = 2 * to[e];
            double dx = x[a] - x[b],
                dy = x[a + 1] - x[b + 1],
                length = Math.Sqrt(dx * dx + dy * dy),
                stretch = length - 1,
                scale = 2 * stretch / length;
            f += stretch * stretch;
            g[a] += scale * dx;
            g[a + 1] += scale * dy;
            g[b] -= scale * dx;
            g[b + 1] -= scale * dy;
        }

        return f;
    }
}
