namespace HpcCG.Benchmarks.Programs;

/// <summary>A matrix whose exponential, by scaling and squaring, is near a target.</summary>
[Objective]
internal sealed partial class MatrixExponential(double[] target, int n)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double[] small = new double[n * n],
            term = new double[n * n],
            sum = new double[n * n];
        for (int k = 0; k < small.Length; k++)
            small[k] = x[k] / 16;
        for (int i = 0; i < n; i++)
            term[i * n + i] = sum[i * n + i] = 1;
        for (int order = 1; order <= 8; order++)
        {
            term = Times(term, small);
            for (int k = 0; k < term.Length; k++)
                sum[k] += term[k] /= order;
        }
        for (int k = 0; k < 4; k++)
            sum = Times(sum, sum);
        return sum.Zip(target, (a, b) => (a - b) * (a - b)).Sum();
    }

    double[] Times(double[] a, double[] b)
    {
        var c = new double[n * n];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
            {
                double sum = 0;
                for (int k = 0; k < n; k++)
                    sum += a[i * n + k] * b[k * n + j];
                c[i * n + j] = sum;
            }
        return c;
    }

    public static Case Make()
    {
        Random r = new(27);
        MatrixExponential f = new(r.Normals(900), 30);
        return new(f, r.Normals(900, 0.2));
    }
}
