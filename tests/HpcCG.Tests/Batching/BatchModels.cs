namespace HpcCG.Tests.Batching;

/// <summary>A peak, in one of the ways that people write it.</summary>
[Objective(Batch = true)]
internal readonly partial struct Bump((double T, float Y)[] rows)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        foreach ((double t, float y) in rows)
            f += Math.Pow(p[0] * Math.Exp(-Math.Pow((t - p[1]) / p[2], 2)) + p[3] - y, 2);
        return f;
    }
}

/// <summary>A dose of zero sends some lanes of Pow to scalar code.</summary>
[Objective(Batch = true)]
internal sealed partial class DoseResponse(double[] dose, double[] effect)
{
    public double Value(double[] p) =>
        dose.Zip(effect, (d, e) => Math.Pow(p[0] / (1 + Math.Pow(d / p[1], p[2])) - e, 2)).Sum();
}

/// <summary>Logistic regression, with an inner loop and an index that both hang on the data.</summary>
[Objective(Batch = true)]
internal sealed partial class Classifier(double[][] rows, bool[] labels, int features)
{
    public double Value(ReadOnlySpan<double> w)
    {
        double f = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double z = w[features];
            for (int j = 0; j < rows[i].Length; j++)
                z += w[j] * rows[i][j];
            f += Special.Softplus(labels[i] ? -z : z);
        }

        foreach (double weight in w)
            f += weight * weight / 10;
        return f;
    }
}

/// <summary>A product of sums, whose Hessian is not generated.</summary>
[Objective(Batch = true)]
internal readonly partial struct TwoSums(double[] a)
{
    public double Value(ReadOnlySpan<double> x)
    {
        (double first, double second) = (1, 1);
        for (int i = 0; i < x.Length; i++)
        {
            first += Math.Cosh(x[i] - a[i]);
            second += Math.Pow(x[i] - 1, 2) / 20;
        }

        return first * second;
    }
}

[Objective(Batch = true)]
internal readonly partial struct Window(double[] y, int first)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < 5; i++)
            f += Math.Pow(p[0] + p[1] * i - y[first + i], 2);
        return f;
    }
}

/// <summary>Its four minima are zero (Himmelblau, 1972).</summary>
[Objective(Batch = true)]
internal readonly partial struct Himmelblau
{
    public double Value(ReadOnlySpan<double> x) =>
        Math.Pow(x[0] * x[0] + x[1] - 11, 2) + Math.Pow(x[0] + x[1] * x[1] - 7, 2);
}

/// <summary>Where x[1] is 0 it has a saddle, at which the matrix of Gauss and Newton is positive.</summary>
[Objective(Batch = true)]
internal readonly partial struct HiddenSaddle
{
    public double Value(ReadOnlySpan<double> x) =>
        Math.Pow(x[0] - 3, 2) + Math.Pow(x[1], 2) + Math.Pow(2 - x[1] * x[1], 2);
}
