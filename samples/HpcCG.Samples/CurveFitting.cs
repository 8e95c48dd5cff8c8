namespace HpcCG.Samples;

public readonly record struct Wave(double Amplitude, double Damping, double Frequency, double Offset)
{
    public double At(double t) => Amplitude * Math.Exp(-Damping * t) * Math.Cos(Frequency * t) + Offset;
}

/// <summary>The squared error of a damped wave. With a few parameters and many rows, the rows fill the vectors.</summary>
[Objective]
public readonly partial struct DampedWave(double[] times, double[] readings)
{
    public double Value(Wave wave)
    {
        double f = 0;
        for (int i = 0; i < times.Length; i++)
            f += Math.Pow(wave.At(times[i]) - readings[i], 2);
        return f;
    }
}

public static class CurveFitting
{
    public static void Run()
    {
        Random random = new(1);
        Wave truth = new(2, 0.4, 3, 0.5);
        double[] times = [.. Enumerable.Range(0, 10_000).Select(i => i / 1000.0)];
        double[] readings = [.. times.Select(t => truth.At(t) + 0.1 * (random.NextDouble() - 0.5))];

        MinimizeResult<Wave> fit = Minimizer.Minimize(new DampedWave(times, readings), new Wave(1, 1, 2.5, 0));
        Console.WriteLine(fit.Message);
        Console.WriteLine(Uncertainty.FromLeastSquares(fit, observations: times.Length));
        Console.WriteLine($"The truth is {truth}.");
    }
}
