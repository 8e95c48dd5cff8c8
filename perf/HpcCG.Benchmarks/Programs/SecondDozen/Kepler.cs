namespace HpcCG.Benchmarks.Programs;

/// <summary>An orbit fitted to radial velocities, with Kepler's equation solved by Newton's method.</summary>
[Objective]
internal sealed partial class Kepler(double[] times, double[] speeds)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double sum = 0;
        for (int i = 0; i < times.Length; i++)
        {
            double mean = p[0] * times[i] + p[1],
                anomaly = mean,
                step;
            do
            {
                step = (anomaly - p[2] * Math.Sin(anomaly) - mean) / (1 - p[2] * Math.Cos(anomaly));
                anomaly -= step;
            } while (Math.Abs(step) > 1e-13);
            sum += Math.Pow(p[3] * Math.Cos(anomaly) / (1 - p[2] * Math.Cos(anomaly)) - speeds[i], 2);
        }
        return sum;
    }

    public static Case Make()
    {
        Random r = new(28);
        Kepler f = new(r.Normals(2000, 3), r.Normals(2000));
        return new(f, [1.1, 0.3, 0.4, 2]);
    }
}
