namespace HpcCG.Benchmarks.Programs;

/// <summary>A natural cubic spline on uneven knots, fitted to scattered data. x holds its heights at the knots.</summary>
[Objective]
internal sealed partial class SplineFit(double[] knots, double[] times, double[] readings)
{
    public double Value(ReadOnlySpan<double> heights)
    {
        double[] curvatures = Curvatures(heights);
        double sum = 0;
        for (int i = 0; i < times.Length; i++)
        {
            int k = Interval(times[i]);
            double h = knots[k + 1] - knots[k],
                b = (times[i] - knots[k]) / h,
                a = 1 - b;
            double y =
                a * heights[k]
                + b * heights[k + 1]
                + ((a * a * a - a) * curvatures[k] + (b * b * b - b) * curvatures[k + 1]) * h * h / 6;
            sum += (y - readings[i]) * (y - readings[i]);
        }
        return sum;
    }

    int Interval(double t)
    {
        int low = 0,
            high = knots.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            if (knots[middle] > t)
                high = middle;
            else
                low = middle;
        }
        return low;
    }

    /// <summary>Solves the tridiagonal system for the second derivatives.</summary>
    double[] Curvatures(ReadOnlySpan<double> y)
    {
        int n = knots.Length;
        double[] upper = new double[n],
            m = new double[n];
        for (int i = 1; i < n - 1; i++)
        {
            double left = knots[i] - knots[i - 1],
                right = knots[i + 1] - knots[i];
            double pivot = 2 * (left + right) - left * upper[i - 1];
            upper[i] = right / pivot;
            m[i] = (6 * ((y[i + 1] - y[i]) / right - (y[i] - y[i - 1]) / left) - left * m[i - 1]) / pivot;
        }
        for (int i = n - 2; i > 0; i--)
            m[i] -= upper[i] * m[i + 1];
        return m;
    }

    public static Case Make()
    {
        Random random = new(16);
        double[] knots = [.. Enumerable.Range(0, 100).Select(k => k + random.Uniform(-0.3, 0.3))];
        double[] times = [.. Enumerable.Range(0, 20_000).Select(_ => random.Uniform(knots[0], knots[^1]))];
        SplineFit f = new(knots, times, [.. times.Select(t => Math.Sin(t / 5) + 0.1 * random.Normal())]);
        return new(f, random.Normals(knots.Length));
    }
}
