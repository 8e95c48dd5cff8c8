namespace HpcCG.Benchmarks.Programs;

/// <summary>The last component at t = 2 of y0' = x0, yi' = xi y(i-1), by the classical Runge-Kutta method.</summary>
[Objective]
internal sealed partial class Cascade(int steps)
{
    public double Value(ReadOnlySpan<double> rates)
    {
        int n = rates.Length;
        double h = 2.0 / steps;
        double[] y = new double[n],
            trial = new double[n];
        double[] k1 = new double[n],
            k2 = new double[n],
            k3 = new double[n],
            k4 = new double[n];
        for (int step = 0; step < steps; step++)
        {
            Slope(rates, y, k1);
            Advance(y, h / 2, k1, trial);
            Slope(rates, trial, k2);
            Advance(y, h / 2, k2, trial);
            Slope(rates, trial, k3);
            Advance(y, h, k3, trial);
            Slope(rates, trial, k4);
            for (int i = 0; i < n; i++)
                y[i] += h / 6 * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
        }
        return y[^1];
    }

    static void Slope(ReadOnlySpan<double> rates, double[] y, double[] slope)
    {
        slope[0] = rates[0];
        for (int i = 1; i < y.Length; i++)
            slope[i] = rates[i] * y[i - 1];
    }

    static void Advance(double[] y, double h, double[] slope, double[] result)
    {
        for (int i = 0; i < y.Length; i++)
            result[i] = y[i] + h * slope[i];
    }

    public static Case Make()
    {
        Random random = new(8);
        Cascade f = new(200);
        return new(f, [.. Enumerable.Range(1, 200).Select(i => i * random.Uniform(0.48, 0.52))]);
    }
}
