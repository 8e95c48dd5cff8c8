namespace HpcCG.Tests.Preconditioning;

/// <summary>A membrane with a cubic restoring force, on a grid of two or three dimensions with zero beyond its edges.</summary>
[Objective]
internal readonly partial struct Membrane(int width, int height, int depth)
{
    public double Value(ReadOnlySpan<double> u)
    {
        double load = 10.0 / (width * height);
        double energy = 0;
        for (int k = 0; k < depth; k++)
            for (int j = 0; j < height; j++)
                for (int i = 0; i < width; i++)
                {
                    int at = (k * height + j) * width + i;
                    double east = i + 1 < width ? u[at + 1] : 0;
                    double north = j + 1 < height ? u[at + width] : 0;
                    energy += Math.Pow(east - u[at], 2) + Math.Pow(north - u[at], 2) + load * (Math.Pow(u[at], 4) - u[at]);
                    if (k + 1 < depth)
                        energy += Math.Pow(u[at + width * height] - u[at], 2);
                }

        return energy;
    }
}

/// <summary>Springs between points in the plane. Nothing holds them, so the Hessian is singular.</summary>
[Objective]
internal readonly partial struct Springs((int A, int B, double Length)[] springs)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double energy = 0;
        foreach ((int a, int b, double length) in springs)
        {
            double stretch = double.Hypot(p[2 * a] - p[2 * b], p[2 * a + 1] - p[2 * b + 1]) - length;
            energy += 0.5 * stretch * stretch;
        }

        return energy;
    }
}

[Objective]
internal readonly partial struct LineFit(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Math.Pow(p[0] + p[1] * t[i] - y[i], 2);
        return f;
    }
}

/// <summary>Only the product of the first two parameters matters.</summary>
[Objective]
internal readonly partial struct RedundantFit(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Math.Pow(p[0] * p[1] + p[2] * t[i] - y[i], 2);
        return f;
    }
}

[Objective]
internal readonly partial struct NormalLikelihood(double[] samples)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        foreach (double sample in samples)
            f += Math.Log(p[1]) + 0.5 * Math.Pow((sample - p[0]) / p[1], 2);
        return f;
    }
}
