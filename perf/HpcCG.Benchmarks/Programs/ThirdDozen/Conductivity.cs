namespace HpcCG.Benchmarks.Programs;

/// <summary>The conductivity of a plate from its temperatures, which come from Jacobi's sweeps.</summary>
[Objective]
internal sealed partial class Conductivity(double[][] seen, int sweeps)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = seen.Length;
        var k = new double[n * n];
        for (int i = 0; i < k.Length; i++)
            k[i] = Math.Exp(x[i]);
        var u = new double[n * n];
        for (int sweep = 0; sweep < sweeps; sweep++)
            u = Relax(u, k, n);
        double misfit = 0;
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                misfit += (u[i * n + j] - seen[i][j]) * (u[i * n + j] - seen[i][j]);
        return misfit;
    }

    private static double[] Relax(double[] u, double[] k, int n)
    {
        var next = new double[u.Length];
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
            {
                int at = i * n + j;
                double flux = 1,
                    weight = 0;
                foreach (int other in new[] { at - 1, at + 1, at - n, at + n })
                {
                    flux += (k[at] + k[other]) * u[other];
                    weight += k[at] + k[other];
                }
                next[at] = flux / weight;
            }
        return next;
    }

    public static Case Make()
    {
        Random r = new(50);
        return new(new Conductivity(r.Rows(50, 50), 25), r.Normals(2500, 0.3));
    }
}
