namespace HpcCG.Benchmarks.Programs;

/// <summary>The subspace that holds most of a matrix, with its basis made orthonormal by Gram and Schmidt's method.</summary>
[Objective]
internal sealed partial class OrthogonalBasis(double[][] covariance, int count)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = covariance.Length;
        var basis = new double[count][];
        double held = 0;
        for (int k = 0; k < count; k++)
        {
            double[] v = x.Slice(k * n, n).ToArray();
            for (int j = 0; j < k; j++)
            {
                double along = Dot(v, basis[j]);
                for (int i = 0; i < n; i++)
                    v[i] -= along * basis[j][i];
            }
            double length = Math.Sqrt(Dot(v, v));
            for (int i = 0; i < n; i++)
                v[i] /= length;
            basis[k] = v;
            for (int i = 0; i < n; i++)
                held += v[i] * Dot(covariance[i], v);
        }
        return -held;
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    public static Case Make()
    {
        Random r = new(71);
        return new(new OrthogonalBasis(r.Rows(120, 120), 12), r.Normals(1440));
    }
}
