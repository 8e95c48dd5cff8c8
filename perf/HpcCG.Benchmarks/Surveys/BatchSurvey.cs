using HpcCG.Benchmarks.Peers;
using HpcCG.Benchmarks.Support;
using HpcCG.Workloads;
using HpcCG.Workloads.Fits;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Many small fits: one in each lane, against a warm solver in a loop and MINPACK with a Jacobian by hand.</summary>
internal static class BatchSurvey
{
    private const int Fits = 20_000;

    /// <summary>A model at t. It also writes its derivatives, unless their span is empty.</summary>
    private delegate double Curve(ReadOnlySpan<double> p, double t, Span<double> slopes);

    public static void Run()
    {
        bool hasPeer = Minpack.IsInstalled();
        Console.WriteLine(
            $"{"",8} {"n",2} {"rows",5} {"us a fit",9} {"x lmder",8} {"x Solver",9} {"2 threads",10} {"singly",7} {"other f",8}"
        );
        (double Peer, double Loop)[] ratios =
        [
            Race(new Sample("decay", DecayCurve, [100, 3], 12, Fits), (t, y, first) => new Decay(t, y, first), hasPeer),
            Race(
                new Sample("peak", PeakCurve, [100, 5, 1.2, 10], 25, Fits),
                (t, y, first) => new Peak(t, y, first),
                hasPeer
            ),
            Race(
                new Sample("ringing", RingingCurve, [100, 0.3, 1.5, 0.8, 10], 40, Fits),
                (t, y, first) => new Ringing(t, y, first),
                hasPeer
            ),
            Race(
                new Sample("lines", LinesCurve, [10, 2, 100, 3, 0.7, 60, 7, 0.9], 50, Fits),
                (t, y, first) => new Lines(t, y, first),
                hasPeer
            ),
        ];
        Console.WriteLine(
            $"{"geometric mean",-27} {ratios.Select(r => r.Peer).GeometricMean(),8:F1} {ratios.Select(r => r.Loop).GeometricMean(),9:F1}"
        );
        foreach (int count in new[] { 100_000, 1_000_000 })
        {
            Scale(new Sample("peak", PeakCurve, [100, 5, 1.2, 10], 25, count));
        }
    }

    private static (double, double) Race<T>(Sample sample, Func<double[], double[], int, T> create, bool hasPeer)
        where T : IObjective
    {
        T[] fits = sample.Objectives(create);
        double[] points = sample.Starts();
        double[] peerPoints = sample.Starts();
        var results = new MinimizeResult[fits.Length];
        Solver solver = new(sample.Size, options: new MinimizeOptions { Threads = 1 });
        void Loop(double[] starts)
        {
            for (int k = 0; k < fits.Length; k++)
                solver.Minimize(fits[k], starts.AsSpan(k * sample.Size, sample.Size));
        }

        // A new thread may share its parent's core until the system moves it.
        Timing.WarmUp(() => Minimizer.MinimizeMany<T>(fits, sample.Reset(points), results));
        double[] t = Timing.Compare(
            () => Minimizer.MinimizeMany<T>(fits, sample.Reset(points), results, new MinimizeOptions { Threads = 1 }),
            () => Minimizer.MinimizeMany<T>(fits, sample.Reset(points), results, new MinimizeOptions { Threads = 2 }),
            () => Loop(sample.Reset(peerPoints)),
            () => FitByMinpack(sample, hasPeer ? sample.Reset(peerPoints) : [])
        );
        double peer = hasPeer ? t[3] / t[0] : double.NaN;
        int singly = results.Count(result => result.Reason != Results.Reason.InLanes);
        int others = Enumerable
            .Range(0, fits.Length)
            .Count(k =>
                Math.Abs(fits[k].Value(peerPoints.AsSpan(k * sample.Size, sample.Size)) / results[k].Value - 1) > 1e-6
            );
        Console.WriteLine(
            $"{sample.Name,-8} {sample.Size,2} {sample.Rows,5} {1e6 * t[0] / fits.Length,9:F2} {peer,8:F1} {t[2] / t[0],9:F1} {t[0] / t[1],10:F2} {singly,7} {others,8}"
        );
        return (peer, t[2] / t[0]);
    }

    private static void Scale(Sample sample)
    {
        Peak[] fits = sample.Objectives((t, y, first) => new Peak(t, y, first));
        double[] points = sample.Starts();
        var results = new MinimizeResult[fits.Length];
        void Solve() =>
            Minimizer.MinimizeMany<Peak>(fits, sample.Reset(points), results, new MinimizeOptions { Threads = 1 });
        double seconds = Enumerable.Range(0, 3).Min(_ => Timing.Time(Solve, 1));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Solve();
        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        Console.WriteLine($"{fits.Length} fits take {1e3 * seconds:F0} ms, and allocate {bytes} bytes.");
    }

    private static void FitByMinpack(Sample sample, double[] points)
    {
        int first = 0;
        Minpack? peer = points is [] ? null : new(sample.Rows, sample.Size);
        Residual residual = (p, i, slopes) => sample.Model(p, sample.T[i], slopes) - sample.Y[first + i];
        for (int k = 0; k < points.Length / sample.Size; k++, first += sample.Rows)
            peer!.Fit(residual, points.AsSpan(k * sample.Size, sample.Size), tolerance: 1.5e-8);
    }

    private static double DecayCurve(ReadOnlySpan<double> p, double t, Span<double> slopes)
    {
        double e = Math.Exp(-t / p[1]);
        if (!slopes.IsEmpty)
            (slopes[0], slopes[1]) = (e, p[0] * e * t / (p[1] * p[1]));
        return p[0] * e;
    }

    private static double PeakCurve(ReadOnlySpan<double> p, double t, Span<double> slopes)
    {
        double z = (t - p[1]) / p[2];
        double e = Math.Exp(-0.5 * z * z);
        if (!slopes.IsEmpty)
            (slopes[0], slopes[1], slopes[2], slopes[3]) = (e, p[0] * e * z / p[2], p[0] * e * z * z / p[2], 1);
        return p[0] * e + p[3];
    }

    private static double RingingCurve(ReadOnlySpan<double> p, double t, Span<double> slopes)
    {
        double e = Math.Exp(-p[1] * t);
        double cos = e * Math.Cos(p[2] * t + p[3]);
        if (!slopes.IsEmpty)
        {
            double sin = -p[0] * e * Math.Sin(p[2] * t + p[3]);
            (slopes[0], slopes[1], slopes[2], slopes[3], slopes[4]) = (cos, -t * p[0] * cos, t * sin, sin, 1);
        }

        return p[0] * cos + p[4];
    }

    private static double LinesCurve(ReadOnlySpan<double> p, double t, Span<double> slopes)
    {
        double model = p[0] + p[1] * t;
        if (!slopes.IsEmpty)
            (slopes[0], slopes[1]) = (1, t);
        for (int k = 2; k < p.Length; k += 3)
        {
            double z = (t - p[k + 1]) / p[k + 2];
            double line = 1 / (1 + z * z);
            model += p[k] * line;
            if (!slopes.IsEmpty)
            {
                double byCentre = 2 * p[k] * line * line * z / p[k + 2];
                (slopes[k], slopes[k + 1], slopes[k + 2]) = (line, byCentre, byCentre * z);
            }
        }

        return model;
    }

    /// <summary>Noisy curves whose parameters lie within a tenth of the common start.</summary>
    private sealed class Sample
    {
        private readonly double[] start;
        private readonly int count;

        public Sample(string name, Curve model, double[] start, int rows, int count)
        {
            Name = name;
            Model = model;
            this.start = start;
            this.count = count;
            T = [.. Enumerable.Range(0, rows).Select(i => 10.0 * i / (rows - 1))];
            Y = new double[count * rows];
            Random random = new(1);
            for (int k = 0; k < count; k++)
            {
                double[] truth = [.. start.Select(p => p * (0.9 + 0.2 * random.NextDouble()))];
                for (int i = 0; i < rows; i++)
                    Y[k * rows + i] = model(truth, T[i], default) + 6 * (random.NextDouble() - 0.5);
            }
        }

        public string Name { get; }

        public Curve Model { get; }

        public double[] T { get; }

        public double[] Y { get; }

        public int Rows => T.Length;

        public int Size => start.Length;

        public TFit[] Objectives<TFit>(Func<double[], double[], int, TFit> create) =>
            [.. Enumerable.Range(0, count).Select(k => create(T, Y, k * Rows))];

        public double[] Starts() => Reset(new double[count * Size]);

        public double[] Reset(double[] points)
        {
            for (int k = 0; k < count; k++)
                start.CopyTo(points, k * Size);
            return points;
        }
    }
}
