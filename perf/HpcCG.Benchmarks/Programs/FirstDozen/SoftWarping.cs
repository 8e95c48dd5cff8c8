namespace HpcCG.Benchmarks.Programs;

/// <summary>Soft dynamic time warping.</summary>
[Objective]
internal sealed partial class SoftWarping(double[] reference)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var cost = new double[x.Length + 1, reference.Length + 1];
        for (int i = 1; i <= x.Length; i++)
            cost[i, 0] = 1e6;
        for (int j = 1; j <= reference.Length; j++)
            cost[0, j] = 1e6;
        for (int i = 1; i <= x.Length; i++)
            for (int j = 1; j <= reference.Length; j++)
                cost[i, j] =
                    Math.Pow(x[i - 1] - reference[j - 1], 2) + SoftMin(cost[i - 1, j], cost[i, j - 1], cost[i - 1, j - 1]);
        return cost[x.Length, reference.Length];
    }

    static double SoftMin(double a, double b, double c)
    {
        double least = Math.Min(a, Math.Min(b, c));
        return least - Math.Log(Math.Exp(least - a) + Math.Exp(least - b) + Math.Exp(least - c));
    }

    public static Case Make()
    {
        Random r = new(10);
        SoftWarping f = new(r.Normals(120));
        return new(f, r.Normals(100));
    }
}
