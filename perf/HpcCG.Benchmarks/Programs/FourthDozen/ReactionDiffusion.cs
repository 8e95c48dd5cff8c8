namespace HpcCG.Benchmarks.Programs;

/// <summary>The feed rates of a Gray-Scott reactor on a line, from its last pattern.</summary>
[Objective]
internal sealed partial class ReactionDiffusion(double[] pattern, int steps)
{
    public double Value(ReadOnlySpan<double> feed)
    {
        int n = feed.Length;
        double[] u = new double[n],
            v = new double[n];
        for (int i = 0; i < n; i++)
        {
            u[i] = 1;
            v[i] = i % 50 < 10 ? 0.3 : 0;
        }
        for (int t = 0; t < steps; t++)
        {
            double[] du = Laplacian(u),
                dv = Laplacian(v);
            for (int i = 0; i < n; i++)
            {
                double rate = u[i] * v[i] * v[i];
                u[i] += 0.2 * du[i] - rate + feed[i] * (1 - u[i]);
                v[i] += 0.1 * dv[i] + rate - (feed[i] + 0.06) * v[i];
            }
        }
        return v.Zip(pattern, (a, b) => (a - b) * (a - b)).Sum();
    }

    private static double[] Laplacian(double[] a)
    {
        var result = new double[a.Length];
        for (int i = 0; i < a.Length; i++)
            result[i] = a[Math.Max(i - 1, 0)] - 2 * a[i] + a[Math.Min(i + 1, a.Length - 1)];
        return result;
    }

    public static Case Make()
    {
        Random r = new(62);
        return new(
            new ReactionDiffusion(r.Normals(600, 0.2), 100),
            [.. r.Normals(600, 0.002).Select(noise => 0.04 + noise)]
        );
    }
}
