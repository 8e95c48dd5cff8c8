namespace HpcCG.Benchmarks.Programs;

/// <summary>Waveform inversion on a square: x holds the speed in each cell, and receivers lie along the second row.</summary>
[Objective]
internal sealed partial class WaveInversion(int size, double[] pulse, double[,] traces)
{
    public double Value(ReadOnlySpan<double> speed)
    {
        double[,] previous = new double[size, size],
            current = new double[size, size],
            next = new double[size, size];
        double misfit = 0;
        for (int t = 0; t < pulse.Length; t++)
        {
            for (int i = 1; i < size - 1; i++)
            {
                for (int j = 1; j < size - 1; j++)
                {
                    double laplacian =
                        current[i - 1, j]
                        + current[i + 1, j]
                        + current[i, j - 1]
                        + current[i, j + 1]
                        - 4 * current[i, j];
                    double c = speed[i * size + j];
                    next[i, j] = 2 * current[i, j] - previous[i, j] + c * c * laplacian;
                }
            }
            next[size / 2, size / 2] += pulse[t];
            for (int j = 0; j < size; j++)
                misfit += Math.Pow(next[1, j] - traces[t, j], 2);
            (previous, current, next) = (current, next, previous);
        }
        return misfit;
    }

    public static Case Make()
    {
        const int size = 64,
            steps = 200;
        Random random = new(14);
        var traces = new double[steps, size];
        for (int t = 0; t < steps; t++)
            for (int j = 0; j < size; j++)
                traces[t, j] = 0.01 * random.Normal();
        WaveInversion f = new(
            size,
            [.. Enumerable.Range(0, steps).Select(t => (t - 15) * Math.Exp(-Math.Pow((t - 15) / 5.0, 2)))],
            traces
        );
        return new(f, [.. Enumerable.Range(0, size * size).Select(_ => random.Uniform(0.48, 0.52))]);
    }
}
