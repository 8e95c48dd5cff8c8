namespace HpcCG.Benchmarks.Programs;

/// <summary>The likelihood of a stationary series, by Durbin's recursion on its autocovariances.</summary>
[Objective]
internal sealed partial class Toeplitz(double[] series)
{
    public double Value(ReadOnlySpan<double> p)
    {
        int n = series.Length;
        var covariance = new double[n];
        for (int lag = 0; lag < n; lag++)
            covariance[lag] = Math.Exp(p[0] - lag * Math.Exp(p[1])) * Math.Cos(p[2] * lag);
        covariance[0] += Math.Exp(p[3]);
        double[] phi = new double[n],
            previous = new double[n];
        double variance = covariance[0],
            loss = Math.Log(variance) + series[0] * series[0] / variance;
        for (int k = 1; k < n; k++)
        {
            double reflection = covariance[k];
            for (int j = 1; j < k; j++)
                reflection -= previous[j] * covariance[k - j];
            reflection /= variance;
            for (int j = 1; j < k; j++)
                phi[j] = previous[j] - reflection * previous[k - j];
            phi[k] = reflection;
            variance *= 1 - reflection * reflection;
            double error = series[k];
            for (int j = 1; j <= k; j++)
                error -= phi[j] * series[k - j];
            loss += Math.Log(variance) + error * error / variance;
            (phi, previous) = (previous, phi);
        }
        return 0.5 * loss;
    }

    public static Case Make() => new(new Toeplitz(new Random(42).Normals(400)), [0.1, -2, 0.3, -1]);
}
