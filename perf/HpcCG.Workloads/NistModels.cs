using static System.Math;

namespace HpcCG.Workloads;

// The models of NIST's nonlinear regression data sets, each as its sum of squared residuals.

[Objective]
internal readonly partial struct Bennett(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * Pow(b[1] + x[i], -1 / b[2]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Saturation(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * (1 - Exp(-b[1] * x[i])) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Chwirut(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(Exp(-b[0] * x[i]) / (b[1] + b[2] * x[i]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct DanWood(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * Pow(x[i], b[1]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Enso(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] + Wave(b[1], b[2], x[i] / 12) + Wave(b[4], b[5], x[i] / b[3]) + Wave(b[7], b[8], x[i] / b[6]) - y[i], 2);
        return f;
    }

    private static double Wave(double even, double odd, double turns) => even * Cos(2 * PI * turns) + odd * Sin(2 * PI * turns);
}

[Objective]
internal readonly partial struct Eckerle(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] / b[1] * Exp(-0.5 * Pow((x[i] - b[2]) / b[1], 2)) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Gauss(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * Exp(-b[1] * x[i]) + b[2] * Exp(-Pow((x[i] - b[3]) / b[4], 2)) + b[5] * Exp(-Pow((x[i] - b[6]) / b[7], 2)) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct CubicRatio(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow((b[0] + b[1] * x[i] + b[2] * Pow(x[i], 2) + b[3] * Pow(x[i], 3)) / (1 + b[4] * x[i] + b[5] * Pow(x[i], 2) + b[6] * Pow(x[i], 3)) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Kirby(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow((b[0] + b[1] * x[i] + b[2] * Pow(x[i], 2)) / (1 + b[3] * x[i] + b[4] * Pow(x[i], 2)) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Lanczos(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * Exp(-b[1] * x[i]) + b[2] * Exp(-b[3] * x[i]) + b[4] * Exp(-b[5] * x[i]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Mgh09(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * (Pow(x[i], 2) + x[i] * b[1]) / (Pow(x[i], 2) + x[i] * b[2] + b[3]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Mgh10(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * Exp(b[1] / (x[i] + b[2])) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Mgh17(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] + b[1] * Exp(-x[i] * b[3]) + b[2] * Exp(-x[i] * b[4]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct MisraB(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * (1 - Pow(1 + b[1] * x[i] / 2, -2)) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct MisraC(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * (1 - Pow(1 + 2 * b[1] * x[i], -0.5)) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct MisraD(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] * b[1] * x[i] / (1 + b[1] * x[i]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Nelson(double[] y, double[] x, double[] temperature)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] - b[1] * x[i] * Exp(-b[2] * temperature[i]) - Log(y[i]), 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Rat42(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] / (1 + Exp(b[1] - b[2] * x[i])) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Rat43(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] / Pow(1 + Exp(b[1] - b[2] * x[i]), 1 / b[3]) - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct Roszman(double[] y, double[] x)
{
    public double Value(ReadOnlySpan<double> b)
    {
        double f = 0;
        for (int i = 0; i < y.Length; i++)
            f += Pow(b[0] - b[1] * x[i] - Atan(b[2] / (x[i] - b[3])) / PI - y[i], 2);
        return f;
    }
}
