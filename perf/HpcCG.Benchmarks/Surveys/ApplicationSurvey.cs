using HpcCG.Benchmarks.Peers;
using HpcCG.Methods;
using HpcCG.Workloads.Applications;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>
/// Problems of the kinds that people bring, against what a user would otherwise run: a scalar gradient by hand, and a native
/// library that is given that gradient.
/// </summary>
internal static class ApplicationSurvey
{
    private const int LargerScale = 10;

    /// <summary>The arguments name the applications to run; by default all do.</summary>
    public static void Run(string[] names)
    {
        IMinimizer[] peers = NativePeers.Load();
        foreach (Application[] set in Sets(1, names))
        {
            Console.WriteLine(
                $"\n{"",-15}{"n",7}{"gradient, us",14}{"x by hand",11}{"solve, ms",11}{"iterations",12}{"x peer",10}{"/ best named",14}  choice"
            );
            (double Gradient, double Solve)[] gains = [.. set.Select(application => Compare(application, peers))];
            double gradient = gains.Select(gain => gain.Gradient).GeometricMean();
            double solve = gains.Select(gain => gain.Solve).Where(double.IsFinite).GeometricMean();
            Console.WriteLine($"{"geometric mean",-36}{gradient,11:F2}{solve,33:F2}");
        }
    }

    /// <summary>Only the gradients, which takes a few seconds.</summary>
    public static void RunGradients(string[] names)
    {
        List<double> gains = [];
        foreach (Application application in Sets(1, names).SelectMany(set => set))
        {
            double[] passes = TimeGradients(application);
            gains.Add(passes[1] / passes[0]);
            Console.WriteLine(
                $"{application.Name,-15}{passes[0] * 1e6,10:F1} us{gains[^1],8:F2} times as fast as by hand"
            );
        }

        Console.WriteLine($"{"geometric mean",-28}{gains.GeometricMean(),8:F2}");
    }

    /// <summary>At ten times the size: the cost of a gradient pass, and what a second thread gains.</summary>
    public static void RunLarger(string[] names)
    {
        Console.WriteLine($"{"",-15}{"x time",8}{"x memory",10}{"two threads",13}{"same bits",11}");
        IEnumerable<Application> usual = Sets(1, names).SelectMany(set => set);
        foreach ((Application small, Application large) in usual.Zip(Sets(LargerScale, names).SelectMany(set => set)))
        {
            long smallBytes = Allocated(small);
            double memory = Allocated(large) / (double)smallBytes;
            double[] one = new double[large.Start.Length];
            double[] two = new double[large.Start.Length];
            double[] passes = Timing.Compare(
                Gradient(small.Objective, small.Start),
                Gradient(large.Objective, large.Start)
            );
            double[] solves = Timing.Compare(
                FewIterations(large, threads: 1, one),
                FewIterations(large, threads: 2, two)
            );
            Console.WriteLine(
                $"{small.Name,-15}{passes[1] / passes[0],8:F1}{memory,10:F1}{solves[0] / solves[1],13:F2}{one.SequenceEqual(two),11}"
            );
        }
    }

    private static IEnumerable<Application[]> Sets(int scale, string[] names) =>
        new[] { new FirstSet(scale).Create(), new SecondSet(scale).Create() }
            .Select(set => Array.FindAll(set, application => names.Length == 0 || names.Contains(application.Name)))
            .Where(set => set.Length > 0);

    private static double[] TimeGradients(Application application)
    {
        Action byHand = Gradient(application.ByHand, application.Start);
        Timing.WarmUp(byHand);
        return Timing.Compare(Gradient(application.Objective, application.Start), byHand);
    }

    private static (double Gradient, double Solve) Compare(Application application, IMinimizer[] peers)
    {
        double[] passes = TimeGradients(application);

        StoppingTest test = new(application.Tolerance, MaxIterations: 20_000, MaxSeconds: 10)
        {
            Lower = application.Lower,
            Upper = application.Upper,
        };
        Ours auto = new("auto");
        double? ours = Race.Time(auto, application.Objective, application.Start, test);
        double? theirs = peers
            .Where(peer => peer.TakesBounds || test.Lower is null)
            .Min(peer => Race.Time(peer, application.ByHand, application.Start, test));
        (double Gradient, double Solve) gain = (passes[1] / passes[0], theirs / ours ?? double.NaN);
        (string name, double? named) = ByName(application)
            .Select(method => (method.Name, Race.Time(method, application.Objective, application.Start, test)))
            .MinBy(race => race.Item2);
        string solveGain = double.IsFinite(gain.Solve) ? $"{gain.Solve:F2}" : "unsolved";
        Console.WriteLine(
            $"{application.Name,-15}{application.Start.Length,7}{1e6 * passes[0],14:F1}{gain.Gradient,11:F2}"
                + $"{1e3 * ours,11:F2}{auto.Last.Iterations,12}{solveGain,10}{ours / named,6:F2} {name,-12}"
                + auto.Last.Explanation.Split(',')[0]
        );
        return gain;
    }

    private static IEnumerable<IMinimizer> ByName(Application application)
    {
        yield return new Ours("dk", new DaiKou());
        yield return new Ours("dk, precond.", new DaiKou(), Preconditioner.Automatic);
        yield return new Ours("lbfgs", new Lbfgs());
        if (application.Start.Length <= 1000)
        {
            yield return new Ours("damped-bfgs", new DampedBfgs());
        }
    }

    private static Action Gradient(IObjective objective, double[] x)
    {
        double[] gradient = new double[x.Length];
        return () => objective.ValueAndGradient(x, gradient);
    }

    private static Action FewIterations(Application application, int threads, double[] x)
    {
        MinimizeOptions options = new()
        {
            Threads = threads,
            MaxIterations = 5,
            LowerBounds = application.Lower,
            UpperBounds = application.Upper,
        };
        Solver solver = new(x.Length, new DaiKou(), options);
        return () =>
        {
            application.Start.CopyTo(x, 0);
            solver.Minimize(application.Objective, x);
        };
    }

    /// <summary>On a thread of its own, which starts with no memory kept.</summary>
    private static long Allocated(Application application)
    {
        double[] x = new double[application.Start.Length];
        long bytes = 0;
        Thread thread = new(() =>
        {
            FewIterations(application, threads: 1, x)();
            bytes = GC.GetAllocatedBytesForCurrentThread();
        });
        thread.Start();
        thread.Join();
        return bytes;
    }
}
