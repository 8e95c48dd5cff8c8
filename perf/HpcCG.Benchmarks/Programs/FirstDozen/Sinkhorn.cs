namespace HpcCG.Benchmarks.Programs;

/// <summary>The entropic transport cost from movable points on a line to fixed ones.</summary>
[Objective]
internal sealed partial class Sinkhorn(double[] targets, int rounds)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int m = x.Length,
            n = targets.Length;
        var kernel = new double[m, n];
        for (int i = 0; i < m; i++)
            for (int j = 0; j < n; j++)
                kernel[i, j] = Math.Exp(-Math.Pow(x[i] - targets[j], 2));
        double[] u = new double[m],
            v = Enumerable.Repeat(1.0, n).ToArray();
        for (int round = 0; round < rounds; round++)
        {
            for (int i = 0; i < m; i++)
            {
                double s = 0;
                for (int j = 0; j < n; j++)
                    s += kernel[i, j] * v[j];
                u[i] = 1.0 / m / s;
            }
            for (int j = 0; j < n; j++)
            {
                double s = 0;
                for (int i = 0; i < m; i++)
                    s += kernel[i, j] * u[i];
                v[j] = 1.0 / n / s;
            }
        }
        double cost = 0;
        for (int i = 0; i < m; i++)
            for (int j = 0; j < n; j++)
                cost += u[i] * kernel[i, j] * v[j] * Math.Pow(x[i] - targets[j], 2);
        return cost;
    }

    public static Case Make()
    {
        Random r = new(9);
        Sinkhorn f = new(r.Normals(70), 20);
        return new(f, r.Normals(60));
    }
}
