namespace HpcCG.Benchmarks.Programs;

/// <summary>The conductivities of a rod, from temperatures stepped by the implicit Euler method.</summary>
[Objective]
internal sealed partial class ImplicitRod(double[,] seen)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = x.Length - 1;
        double[] k = new double[n + 1],
            u = new double[n],
            upper = new double[n];
        for (int i = 0; i <= n; i++)
            k[i] = Math.Exp(x[i]);
        double misfit = 0;
        for (int t = 0; t < seen.GetLength(0); t++)
        {
            u[n / 2] += 1;
            for (int i = 0; i < n; i++)
            {
                double pivot = 1 + k[i] + k[i + 1] + (i > 0 ? k[i] * upper[i - 1] : 0);
                upper[i] = -k[i + 1] / pivot;
                u[i] = (u[i] + (i > 0 ? k[i] * u[i - 1] : 0)) / pivot;
            }
            for (int i = n - 2; i >= 0; i--)
                u[i] -= upper[i] * u[i + 1];
            for (int i = 0; i < n; i++)
                misfit += (u[i] - seen[t, i]) * (u[i] - seen[t, i]);
        }
        return misfit;
    }

    public static Case Make()
    {
        ImplicitRod f = new(new double[150, 100]);
        return new(f, new Random(22).Normals(101, 0.3));
    }
}
