namespace HpcCG.Benchmarks.Programs;

/// <summary>The divergence that stochastic neighbour embedding minimises.</summary>
[Objective]
internal sealed partial class Embedding(double[,] affinity)
{
    public double Value(ReadOnlySpan<double> y)
    {
        int n = affinity.GetLength(0);
        var kernel = new double[n, n];
        double total = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < i; j++)
            {
                double dx = y[2 * i] - y[2 * j],
                    dy = y[2 * i + 1] - y[2 * j + 1];
                kernel[i, j] = kernel[j, i] = 1 / (1 + dx * dx + dy * dy);
                total += 2 * kernel[i, j];
            }
        double divergence = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                if (i != j)
                    divergence -= Math.Abs(affinity[i, j]) * Math.Log(kernel[i, j] / total);
        return divergence;
    }

    public static Case Make()
    {
        Random r = new(63);
        return new(new Embedding(r.Grid(200, 200)), r.Normals(400));
    }
}
