using static System.Math;

namespace HpcCG.Tests.Choosing;

/// <summary>Steers a mass to the origin.</summary>
[Objective]
internal readonly partial struct Steering(double start)
{
    public double Value(ReadOnlySpan<double> u)
    {
        double y = start,
            v = 0,
            f = 0;
        for (int k = 0; k < u.Length; k++)
        {
            v += 0.1 * u[k];
            y += 0.1 * v;
            f += 100 * y * y + 0.1 * u[k] * u[k];
        }
        return f;
    }
}

/// <summary>A smoothing spline. Points with no weight are gaps in the data.</summary>
[Objective]
internal sealed partial class Spline(double[] data, double[] weights)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += weights[i] * Pow(x[i] - data[i], 2);
        for (int i = 1; i < x.Length - 1; i++)
            f += 1e6 * Pow(x[i - 1] - 2 * x[i] + x[i + 1], 2);
        return f;
    }
}

/// <summary>Springs that each pull two nodes to a given distance, and a weak one from each node to the origin.</summary>
[Objective]
internal sealed partial class Network((int A, int B, double Gap)[] links, double anchor)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        foreach ((int a, int b, double gap) in links)
            f += Pow(x[a] - x[b] - gap, 2);
        foreach (double v in x)
            f += anchor * v * v;
        return f;
    }
}

/// <summary>The same springs, and a row that sums all the nodes.</summary>
[Objective]
internal sealed partial class NetworkWithTotal((int A, int B, double Gap)[] links, double total)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0,
            sum = 0;
        foreach ((int a, int b, double gap) in links)
            f += Pow(x[a] - x[b] - gap, 2);
        foreach (double v in x)
            sum += v;
        return f + Pow(sum - total, 2);
    }
}

/// <summary>CUTEst's VAREIGVL. The last variable is an eigenvalue, whose curvature vanishes with the others.</summary>
[Objective]
internal sealed partial class Eigenproblem(int[] columns, double[] entries, int width)
{
    public static Eigenproblem Of(int n)
    {
        (int I, int J)[] places =
        [
            .. from i in Enumerable.Range(1, n) from j in Enumerable.Range(i - 6, 13) select (i, j),
        ];
        return new(
            [.. places.Select(p => Clamp(p.J, 1, n) - 1)],
            [
                .. places.Select(p =>
                    p.J < 1 || p.J > n ? 0 : Sin((double)p.I * p.J) * Exp(-Pow((p.J - p.I) / (double)n, 2))
                ),
            ],
            width: 13
        );
    }

    public double Value(ReadOnlySpan<double> x)
    {
        int n = x.Length - 1;
        double f = 0,
            squares = 0;
        for (int i = 0; i < n; i++)
        {
            double row = -x[n] * x[i];
            for (int k = 0; k < width; k++)
                row += entries[i * width + k] * x[columns[i * width + k]];
            f += 0.5 * row * row;
            squares += x[i] * x[i];
        }
        return f + Pow(squares, 1.5) / 1.5;
    }
}

/// <summary>CUTEst's LINVERSE: the bidiagonal L for which L T L' is nearest the identity, as sums of products.</summary>
[Objective]
internal sealed partial class BidiagonalInverse((int P, int Q, double Weight)[][] terms, double[] targets)
{
    public static BidiagonalInverse Of(int n)
    {
        (int I, int J)[] places =
        [
            .. from j in Enumerable.Range(1, n) from i in Enumerable.Range(j, Min(3, n - j + 1)) select (i, j),
        ];
        double T(int i, int j) => Abs(i - j) > 2 ? 0 : Sin(Max(i, j)) * Cos(Min(i, j));
        (int, int, double)[] Terms((int I, int J) at) =>
            [
                .. from a in new[] { 0, 1 }
                from b in new[] { 0, 1 }
                where at.I > a && at.J > b && (b == 0 || at.I - at.J < 2)
                select (2 * at.I - 2 - a, 2 * at.J - 2 - b, T(at.I - a, at.J - b) * (at.I == at.J ? 1 : Sqrt(2))),
            ];
        return new([.. places.Select(Terms)], [.. places.Select(p => p.I == p.J ? 1.0 : 0)]);
    }

    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            double error = -targets[i];
            foreach ((int p, int q, double weight) in terms[i])
                error += weight * x[p] * x[q];
            f += error * error;
        }
        return f;
    }
}
