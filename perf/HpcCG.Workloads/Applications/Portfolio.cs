namespace HpcCG.Workloads.Applications;

/// <summary>A dense quadratic form, with bounds.</summary>
[Objective]
internal sealed partial class Portfolio(double[,] covariance, double[] returns) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double cost = 0;
        for (int i = 0; i < p.Length; i++)
        {
            for (int j = 0; j < p.Length; j++)
                cost += 0.5 * p[i] * covariance[i, j] * p[j];
            cost -= returns[i] * p[i];
        }
        return cost;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = 0;
        for (int i = 0; i < p.Length; i++)
        {
            double product = 0;
            for (int j = 0; j < p.Length; j++)
                product += covariance[i, j] * p[j];
            f += p[i] * (0.5 * product - returns[i]);
            g[i] = product - returns[i];
        }
        return f;
    }
}
