using HpcCG.Benchmarks.Micro;
using HpcCG.Methods;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Small problems: the robot arm, and the size at which a matrix stops paying.</summary>
internal static class SmallSurvey
{
    public static void Run()
    {
        ArmBenchmarks arm = new();

        // Long enough for the JIT to finish with the peer.
        SpinWait.SpinUntil(() => arm.MathNetBfgs() + arm.Auto() < 0, TimeSpan.FromSeconds(2));
        double[] t = Timing.Compare(() => arm.MathNetBfgs(), () => arm.Auto(), () => arm.Nmls());
        Console.WriteLine(
            $"The arm's 200 solves: Math.NET BFGS {1e6 * t[0]:F0} us, auto {1e6 * t[1]:F0} us ({t[0] / t[1]:F1} times as fast), nmls {1e6 * t[2]:F0} us ({t[0] / t[2]:F1})."
        );

        RaceTenVariables();
        foreach (int n in new[] { 8, 16, 32, 64, 100, 200, 400 })
        {
            double[] fits = Compare(SpreadFit(n), new double[n]);
            double catalogue = Catalog
                .All.Where(p => p.Info.Sizes.Allows(n) && !p.Info.IsUnbounded)
                .Select(p => Compare(p, p.Info.Start.Probe().Create(n)) is var times ? times[0] / times[1] : 0)
                .GeometricMean();
            Console.WriteLine(
                $"n = {n,3}: with a matrix, auto takes {fits[0] / fits[1]:F2} of its time without on a dense fit, and {catalogue:F2} on the catalogue."
            );
        }
    }

    private static void RaceTenVariables()
    {
        if (Peers.LibLbfgs.TryLoad() is not { } peer)
            return;

        Solver solver = new(10, options: new MinimizeOptions { GradientTolerance = 1e-6 });
        List<double> ratios = [];
        foreach (IProblem problem in Catalog.All.Where(p => p.Info.Sizes.Allows(10) && !p.Info.IsUnbounded))
        {
            double[] start = problem.Info.Start.Probe().Create(10);
            double[] t = Timing.Compare(
                () => peer.Minimize(problem, [.. start], new()),
                () => solver.Minimize(problem, [.. start])
            );
            ratios.Add(t[0] / t[1]);
        }

        Console.WriteLine(
            $"With ten variables, auto is {ratios.GeometricMean():F2} times as fast as liblbfgs, and faster on {ratios.Count(ratio => ratio > 1)} of {ratios.Count} functions."
        );
    }

    /// <summary>Logistic regression on correlated columns of unequal sizes, as measurements are.</summary>
    private static Samples.LogisticLoss SpreadFit(int n)
    {
        (double[] features, double[] labels) = Samples.LogisticRegression.MakeUp(500, n - 1);
        return new([.. features.Select((value, k) => (3 + value) * Math.Pow(10, k % (n - 1) % 3))], labels);
    }

    private static double[] Compare(IObjective objective, double[] start)
    {
        MinimizeOptions options = new()
        {
            GradientTolerance = 1e-5,
            MaxIterations = 5000,
            Threads = 1,
        };
        return Array.ConvertAll<IMethod, double>(
            [new Auto(largestDense: int.MaxValue), new Auto(largestDense: 0)],
            method =>
            {
                Solver solver = new(start.Length, method, options);
                return Enumerable.Range(0, 3).Min(_ => Timing.Time(() => solver.Minimize(objective, [.. start]), 1));
            }
        );
    }
}
