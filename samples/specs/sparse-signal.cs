// hpccg bench --spec samples/specs/sparse-signal.cs --problem sparse-signal:seed=1:5 --method hs,dk --rtol 1e-5 --out recovered

/// <summary>
/// Recovers a signal of a few spikes from fewer noisy measurements b = Ax than it has samples, as in Figueiredo, Nowak and Wright (2007).
/// f is |Ax - b|² / 2 plus a multiple of the 1-norm of x, which is smoothed as Huber's loss is (Nesterov, 2005).
/// </summary>
[Objective]
sealed partial class SparseSignal : IProblem
{
    readonly double[,] a;
    readonly double[] b;
    readonly double weight;
    readonly double width;

    /// <param name="penalty">The weight of the 1-norm, as a share of the least that would make x zero.</param>
    /// <param name="width">How near to zero the 1-norm is smoothed.</param>
    public SparseSignal(int n = 1024, int measurements = 256, int spikes = 32, double noise = 0.01, double penalty = 0.01, double width = 1e-3, int seed = 1)
    {
        if (!(spikes > 0 && spikes <= n && measurements > 0 && width > 0))
            throw new ArgumentException("spikes must be from 1 to n, and measurements and width must be positive.");
        this.width = width;
        Random random = new(seed);
        double Normal() => Sqrt(-2 * Log(1 - random.NextDouble())) * Cos(2 * PI * random.NextDouble());
        double[] signal = [.. Enumerable.Range(0, n).Select(j => j < spikes ? 2.0 * random.Next(2) - 1 : 0)];
        random.Shuffle(signal);

        a = new double[measurements, n];
        b = new double[measurements];
        double[] start = new double[n];
        for (int i = 0; i < measurements; i++)
        {
            b[i] = noise * Normal();
            for (int j = 0; j < n; j++)
            {
                a[i, j] = Normal() / Sqrt(measurements);
                b[i] += a[i, j] * signal[j];
            }

            // The usual start is A'b.
            for (int j = 0; j < n; j++)
                start[j] += a[i, j] * b[i];
        }

        weight = penalty * start.Max(Abs);
        double SquaredError(double[] x) => x.Zip(signal, (ours, truth) => Pow(ours - truth, 2)).Sum();
        Info = new("sparse-signal", start)
        {
            Measures = [new("mse", x => SquaredError(x) / n), new("relative error", x => Sqrt(SquaredError(x) / spikes))],
        };
    }

    public ProblemInfo Info { get; }

    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < b.Length; i++)
        {
            double residual = -b[i];
            for (int j = 0; j < x.Length; j++)
                residual += a[i, j] * x[j];
            f += residual * residual / 2;
        }

        foreach (double sample in x)
            f += weight * (Abs(sample) < width ? sample * sample / (2 * width) : Abs(sample) - width / 2);
        return f;
    }
}
