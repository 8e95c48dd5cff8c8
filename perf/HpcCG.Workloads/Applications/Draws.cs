using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>Seeded random data.</summary>
internal sealed class Draws(int seed) : Random(seed)
{
    public static T[] Each<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    public static double[] Filled(int count, double value) => Each(count, _ => value);

    public double Normal() => Sqrt(-2 * Log(1 - NextDouble())) * Cos(2 * PI * NextDouble());

    public double[] Noise(int count, double size = 1) => Each(count, _ => size * Normal());

    public int Poisson(double mean)
    {
        int count = 0;
        for (double product = NextDouble(); product > Exp(-mean); product *= NextDouble())
        {
            count++;
        }

        return count;
    }

    /// <summary>A row in which each element has this correlation with the one before.</summary>
    public double[] Correlated(int columns, double rho)
    {
        double[] row = Noise(columns);
        for (int j = 1; j < columns; j++)
        {
            row[j] = rho * row[j - 1] + Sqrt(1 - rho * rho) * row[j];
        }

        return row;
    }
}
