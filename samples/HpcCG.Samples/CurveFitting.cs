namespace HpcCG.Samples;

/// <summary>The squared error of a damped wave. With a few parameters and many rows, the rows fill the vectors.</summary>
[Objective]
public readonly partial struct DampedWave(double[] times, double[] readings)
{
    public static double Model(ReadOnlySpan<double> p, double t) =>
        p[0] * Math.Exp(-p[1] * t) * Math.Cos(p[2] * t) + p[3];

    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < times.Length; i++)
            f += Math.Pow(Model(p, times[i]) - readings[i], 2);
        return f;
    }
}

public static class CurveFitting
{
    public static void Run()
    {
        Random random = new(1);
        double[] times = [.. Enumerable.Range(0, 10_000).Select(i => i / 1000.0)];
        double[] readings =
        [
            .. times.Select(t => DampedWave.Model([2, 0.4, 3, 0.5], t) + 0.1 * (random.NextDouble() - 0.5)),
        ];

        double[] p = [1, 1, 2.5, 0];
        Console.WriteLine(Minimizer.Minimize(new DampedWave(times, readings), p).Message);
        Console.WriteLine(
            $"amplitude {p[0]:F3}, damping {p[1]:F3}, frequency {p[2]:F3}, offset {p[3]:F3}; the truth is 2, 0.4, 3 and 0.5"
        );
    }
}
