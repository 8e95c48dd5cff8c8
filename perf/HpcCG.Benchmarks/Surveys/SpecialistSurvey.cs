using HpcCG.Benchmarks.Peers;
using HpcCG.Benchmarks.Support;
using HpcCG.Workloads;
using HpcCG.Workloads.Applications;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Against libraries that are told the structure of the problem, and how the work grows with a grid.</summary>
internal static class SpecialistSurvey
{
    /// <summary>At its usual 1.5e-8, lmder stops short of the certified digits on several fits.</summary>
    private const double MinpackTolerance = 1e-12;

    private const int RandomStarts = 20;

    public static void Run()
    {
        if (NistFit.All.Count == 0)
        {
            Console.WriteLine("Skipping NIST, as HPCCG_DATA names no data folder.");
        }
        else if (Minpack.IsInstalled())
        {
            RaceMinpack("auto", "lmder", WithDerivatives);
            RaceMinpack("MinimizeResiduals", "lmdif", ByDifferences);
        }

        RaceLibLinear();
    }

    public static void RunGrids()
    {
        foreach (bool hasObstacle in new[] { false, true })
        {
            foreach (int side in new[] { 200, 632 })
            {
                Application grid = FirstSet.Combustion(side, hasObstacle);
                MinimizeOptions options = new()
                {
                    GradientTolerance = grid.Tolerance,
                    UpperBounds = grid.Upper,
                    Threads = 1,
                };
                double[] x = new double[side * side];
                long before = GC.GetAllocatedBytesForCurrentThread();
                Solver solver = new(x.Length, options: options);
                MinimizeResult result = solver.Minimize(grid.Objective, x);
                double vectors = (GC.GetAllocatedBytesForCurrentThread() - before) / (8.0 * x.Length);
                double seconds = Enumerable
                    .Range(0, 3)
                    .Min(_ => Timing.Time(() => solver.Minimize(grid.Objective, [.. grid.Start]), 1));
                Console.WriteLine(
                    $"{side} squared, {(hasObstacle ? "bounded" : "free")}: {result.Status}, {result.Iterations} iterations, {1e3 * seconds:F1} ms, {vectors:F0} vectors. {result.Explanation.Split(',')[0]}"
                );
            }
        }
    }

    private static Action<double[]>[] WithDerivatives(NistFit fit, Minpack minpack)
    {
        Residual residual = NistJacobians.Of(fit);
        return [b => Minimizer.Minimize(fit.Objective, b), b => minpack.Fit(residual, b, MinpackTolerance)];
    }

    private static Action<double[]>[] ByDifferences(NistFit fit, Minpack minpack)
    {
        ResidualFunction residuals = NistJacobians.WithoutDerivatives(fit);
        return
        [
            b => Minimizer.MinimizeResiduals(residuals, b, fit.Observations),
            b => minpack.FitByDifferences(residuals, b, MinpackTolerance),
        ];
    }

    private static void RaceMinpack(string ours, string peer, Func<NistFit, Minpack, Action<double[]>[]> makeFitters)
    {
        Random random = new(1);
        List<double[]> times = [];
        int[] reached = new int[2];
        int[] reachedFromRandom = new int[2];
        foreach (NistFit fit in NistFit.All)
        {
            Action<double[]>[] fitters = makeFitters(fit, new Minpack(fit.Observations, fit.Certified.Length));
            Timing.WarmUp(() => Array.ForEach(fitters, fitter => fitter([.. fit.Starts[1]])));
            foreach (double[] start in fit.Starts)
            {
                times.Add(Timing.Compare(() => fitters[0]([.. start]), () => fitters[1]([.. start])));
                Count(fit, fitters, start, reached);
                for (int k = 0; k < RandomStarts; k++)
                {
                    Count(
                        fit,
                        fitters,
                        [.. start.Select(b => b * (0.8 + (0.4 * random.NextDouble())))],
                        reachedFromRandom
                    );
                }
            }
        }

        Console.WriteLine($"NIST's {times.Count} fits reached: {ours} {reached[0]}, {peer} {reached[1]}.");
        Console.WriteLine(
            $"Of {RandomStarts * times.Count} starts within a fifth of those: {ours} {reachedFromRandom[0]}, {peer} {reachedFromRandom[1]}."
        );
        Console.WriteLine(
            $"In all, {ours} takes {1e3 * times.Sum(t => t[0]):F2} ms and {peer} {1e3 * times.Sum(t => t[1]):F2}. On each, {ours} is {times.Select(t => t[1] / t[0]).GeometricMean():F2} times as fast."
        );
    }

    private static void Count(NistFit fit, Action<double[]>[] fitters, double[] start, int[] reached)
    {
        for (int k = 0; k < fitters.Length; k++)
        {
            double[] b = [.. start];
            fitters[k](b);
            reached[k] += fit.IsReachedBy(b) ? 1 : 0;
        }
    }

    /// <summary>LIBLINEAR gets the loosest tolerance that meets our test.</summary>
    private static void RaceLibLinear()
    {
        Application text = new FirstSet().Create().Single(application => application.SparseRows is not null);
        if (LibLinear.TryLoad(text.SparseRows!) is not { } peer)
        {
            return;
        }

        StoppingTest test = new(text.Tolerance);
        double[] weights = new double[text.Start.Length];
        double[] gradient = new double[weights.Length];
        double tolerance = 1e-2;
        do
        {
            tolerance /= 2;
            peer.Train(weights, tolerance);
            text.Objective.ValueAndGradient(weights, gradient);
        } while (!test.IsMet(weights, gradient) && tolerance > 1e-14);

        Ours auto = new("auto");
        double[] times = Timing.Compare(
            () => auto.Minimize(text.Objective, [.. text.Start], test),
            () => peer.Train(weights, tolerance)
        );
        Console.WriteLine(
            $"text: auto {1e3 * times[0]:F1} ms to a gradient of {auto.Last.GradientNorm:G2}; LIBLINEAR {1e3 * times[1]:F1} ms to {Referee.Norm(gradient):G2}."
        );
    }
}
