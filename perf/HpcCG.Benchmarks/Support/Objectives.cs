namespace HpcCG.Benchmarks.Support;

// Shapes that neither the catalogue nor the samples have.

[Objective]
internal readonly partial struct Ring
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Math.Pow(x[(i + 1) % x.Length] - x[i], 4);
        return f;
    }
}

[Objective]
internal readonly partial struct Huber(double[] data)
{
    public const double Edge = 0.2;

    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double r = x[i] - data[i];
            f += Math.Abs(r) < Edge ? r * r / 2 : Edge * (Math.Abs(r) - Edge / 2);
        }

        return f;
    }
}

[Objective]
internal readonly partial struct Repulsion
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = i + 1; j < x.Length; j++)
                f += 1 / (1 + Math.Pow(x[i] - x[j], 2));
        }

        return f;
    }
}

[Objective]
internal readonly partial struct RunningProduct
{
    public double Value(ReadOnlySpan<double> x)
    {
        double product = 1,
            f = 0;
        foreach (double v in x)
        {
            product *= 1 + 1e-6 * v;
            f += product * v;
        }

        return f;
    }
}

[Objective]
internal readonly partial struct Garch(double[] returns)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double variance = 1,
            f = 0;
        foreach (double r in returns)
        {
            f += Math.Log(variance) + r * r / variance;
            variance = p[0] + p[1] * r * r + p[2] * variance;
        }

        return f;
    }
}
