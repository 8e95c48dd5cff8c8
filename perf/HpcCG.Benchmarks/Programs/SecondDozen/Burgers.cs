namespace HpcCG.Benchmarks.Programs;

/// <summary>The start of a periodic flow under Burgers' equation, by upwind differences.</summary>
[Objective]
internal sealed partial class Burgers(double[] final, int steps)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = x.Length;
        double[] u = x.ToArray();
        for (int t = 0; t < steps; t++)
        {
            var next = new double[n];
            for (int i = 0; i < n; i++)
            {
                double left = u[(i + n - 1) % n],
                    right = u[(i + 1) % n];
                double slope = u[i] > 0 ? u[i] - left : right - u[i];
                next[i] = u[i] - 0.1 * u[i] * slope + 0.05 * (left - 2 * u[i] + right);
            }
            u = next;
        }
        return u.Select((v, i) => (v - final[i]) * (v - final[i])).Sum();
    }

    public static Case Make()
    {
        Random r = new(29);
        Burgers f = new(r.Normals(500), 150);
        return new(f, r.Normals(500));
    }
}
