using static System.Math;

namespace HpcCG.Tests.Ending;

/// <summary>The mean square of a linear model's errors.</summary>
[Objective]
internal sealed partial class MeanSquare(double[][] rows, double[] y)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double error = -y[i];
            for (int j = 0; j < x.Length; j++)
                error += rows[i][j] * x[j];
            sum += error * error;
        }
        return sum / y.Length;
    }
}

/// <summary>CUTEst's EXTROSNB. Its minimum is at all ones.</summary>
[Objective]
internal readonly partial struct SquaringChain
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2);
        for (int i = 1; i < x.Length; i++)
            f += 100 * Pow(x[i] - x[i - 1] * x[i - 1], 2);
        return f;
    }
}

[Objective]
internal sealed partial class LowRank(double[] a, int size, int rank)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
            {
                double error = -a[i * size + j];
                for (int k = 0; k < rank; k++)
                    error += x[i * rank + k] * x[(size + j) * rank + k];
                f += error * error;
            }
        return f;
    }
}

[Objective]
internal sealed partial class ShiftedExponential(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Pow(p[0] * Exp(p[1] * t[i]) + p[2] - y[i], 2);
        return f;
    }
}

[Objective]
internal sealed partial class DoubleExponential(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Pow(Exp(p[0] * Exp(p[1] * Pow(t[i], p[2]))) - y[i], 2);
        return f;
    }
}

[Objective]
internal sealed partial class Saturation(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> k)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Pow(1 - Exp(-k[0] * t[i]) - y[i], 2);
        return f;
    }
}

[Objective]
internal sealed partial class Overshoot(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> k)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Pow(1 + (10 * k[0] * t[i] - 1) * Exp(-k[0] * t[i]) - y[i], 2);
        return f;
    }
}

/// <summary>Strictly convex, with penalties far stiffer than the rest.</summary>
[Objective]
internal readonly partial struct PenalisedWeights
{
    public double Value(ReadOnlySpan<double> w)
    {
        double f = 0,
            total = 0,
            evens = 0;
        for (int i = 0; i < w.Length; i++)
        {
            f += 0.01 * (w[i] * w[i] - w[i] * Sin(i));
            total += w[i];
            evens += i % 2 == 0 ? w[i] : 0;
        }
        return f + 1e6 * Pow(total - 1, 2) + 1e6 * Pow(Max(0, evens - 0.3), 2);
    }
}

/// <summary>Two lines that meet at (k, c), with the slopes a and b.</summary>
[Objective]
internal sealed partial class BrokenLine(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Pow(p[1] + (t[i] < p[0] ? p[2] : p[3]) * (t[i] - p[0]) - y[i], 2);
        return f;
    }
}

/// <summary>CUTEst's RAYBENDL: the time along a ray, whose speed is zero at a depth of -100.</summary>
[Objective]
internal readonly partial struct Ray
{
    public double Value(ReadOnlySpan<double> p)
    {
        double time = 0;
        for (int i = 2; i < p.Length; i += 2)
            time +=
                0.5
                * (1 / (1 + 0.01 * p[i + 1]) + 1 / (1 + 0.01 * p[i - 1]))
                * Sqrt(Pow(p[i] - p[i - 2], 2) + Pow(p[i + 1] - p[i - 1], 2));
        return time;
    }
}
