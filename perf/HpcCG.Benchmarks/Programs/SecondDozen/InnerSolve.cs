namespace HpcCG.Benchmarks.Programs;

/// <summary>The compliance of a chain of springs, whose equations conjugate gradients solve.</summary>
[Objective]
internal sealed partial class InnerSolve(double[] load)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = load.Length;
        double[] u = new double[n],
            r = (double[])load.Clone(),
            d = (double[])load.Clone(),
            q = new double[n];
        double rr = Dot(r, r);
        for (int round = 0; round < 200 && rr > 1e-22; round++)
        {
            for (int i = 0; i < n; i++)
                q[i] = (3 + x[i] * x[i]) * d[i] - (i > 0 ? d[i - 1] : 0) - (i < n - 1 ? d[i + 1] : 0);
            double alpha = rr / Dot(d, q);
            for (int i = 0; i < n; i++)
            {
                u[i] += alpha * d[i];
                r[i] -= alpha * q[i];
            }
            double next = Dot(r, r);
            for (int i = 0; i < n; i++)
                d[i] = r[i] + next / rr * d[i];
            rr = next;
        }
        return Dot(u, load);
    }

    static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    public static Case Make()
    {
        Random r = new(23);
        InnerSolve f = new(r.Normals(1000));
        return new(f, r.Normals(1000, 0.5));
    }
}
