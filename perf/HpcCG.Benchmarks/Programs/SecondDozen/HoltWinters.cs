namespace HpcCG.Benchmarks.Programs;

/// <summary>Exponential smoothing with a trend and seasons, of many series.</summary>
[Objective]
internal sealed partial class HoltWinters(double[][] series, int period)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double sum = 0;
        foreach (double[] y in series)
        {
            var season = new double[period];
            double level = y[0],
                trend = 0;
            for (int t = 1; t < y.Length; t++)
            {
                double error = y[t] - (level + trend + season[t % period]);
                level += trend + p[0] * error;
                trend = p[3] * trend + p[1] * error;
                season[t % period] += p[2] * error;
                sum += error * error;
            }
        }
        return sum;
    }

    public static Case Make()
    {
        HoltWinters f = new(new Random(32).Rows(100, 200), 12);
        return new(f, [0.3, 0.05, 0.2, 0.9]);
    }
}
