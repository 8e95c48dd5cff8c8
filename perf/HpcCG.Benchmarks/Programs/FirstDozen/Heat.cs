namespace HpcCG.Benchmarks.Programs;

/// <summary>The start of a diffusion in a cube, from its end.</summary>
[Objective]
internal sealed partial class Heat(double[,,] target, int steps)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = target.GetLength(0);
        double[,,] u = new double[n, n, n],
            v = new double[n, n, n];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                for (int k = 0; k < n; k++)
                    u[i, j, k] = x[(i * n + j) * n + k];
        for (int t = 0; t < steps; t++)
        {
            for (int i = 1; i < n - 1; i++)
                for (int j = 1; j < n - 1; j++)
                    for (int k = 1; k < n - 1; k++)
                        v[i, j, k] =
                            u[i, j, k]
                            + 0.1
                                * (
                                    u[i - 1, j, k]
                                    + u[i + 1, j, k]
                                    + u[i, j - 1, k]
                                    + u[i, j + 1, k]
                                    + u[i, j, k - 1]
                                    + u[i, j, k + 1]
                                    - 6 * u[i, j, k]
                                );
            (u, v) = (v, u);
        }
        double sum = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                for (int k = 0; k < n; k++)
                    sum += Math.Pow(u[i, j, k] - target[i, j, k], 2);
        return sum;
    }

    public static Case Make()
    {
        Random r = new(3);
        Heat f = new(new double[24, 24, 24], 20);
        return new(f, r.Normals(24 * 24 * 24));
    }
}
