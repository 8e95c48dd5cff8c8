using HpcCG.Methods;
using HpcCG.Samples;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>More threads, more solves at once, and more variables.</summary>
internal static class ScalingSurvey
{
    private static readonly string[] Representatives = ["ext-rosenbrock", "engval1", "hager"];

    public static void RunThreads()
    {
        const int n = 1_000_000;
        Picture picture = Picture.NoisyDisc(1000);
        (int[] from, int[] to) = SpringMesh.Net(700);
        (double[] features, double[] labels) = LogisticRegression.MakeUp(33_000, 30);
        (string Name, IObjective Objective, double[] Start)[] cases =
        [
            .. Representatives.Select(id =>
                (id, (IObjective)Catalog.Find(id)!, Catalog.Find(id)!.Info.Start.Probe().Create(n))
            ),
            ("picture", new TotalVariation(picture.Pixels, picture.Width, 0.1), picture.Pixels),
            ("data rows", new LogisticLoss(features, labels), new double[31]),
            ("spring mesh", new Springs(from, to, 10), Start.Index.Probe().Create(2 * 700 * 700)),
        ];
        foreach ((string name, IObjective objective, double[] start) in cases)
        {
            double[] t = Timing.Compare(
                Solve(objective, start, null, 1),
                Solve(objective, start, null, 2),
                Solve(objective, start, new DaiKou(), 1),
                Solve(objective, start, new DaiKou(), 2)
            );
            Console.WriteLine(
                $"{name,-16} two threads are {t[0] / t[1]:F2} times as fast as one with auto, and {t[2] / t[3]:F2} with dk"
            );
        }

        double[] crowd = Timing.Compare(EightAtOnce(threads: 1), EightAtOnce(threads: 0));
        Console.WriteLine(
            $"Eight solves at once take {crowd[1] / crowd[0]:F2} times as long on default options as with Threads = 1."
        );
    }

    public static void RunHuge()
    {
        IProblem problem = Catalog.Find("ext-rosenbrock")!;
        foreach (int n in new[] { 10_000_000, 100_000_000 })
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            long before = GC.GetTotalAllocatedBytes(precise: true);
            long resident = Environment.WorkingSet;
            double[] x = problem.Info.Start.Create(n);
            Solver solver = new(n, new DaiKou(), new MinimizeOptions { Threads = 1 });

            // The first iterations pay the system for fresh pages.
            solver.Start(problem, x);
            solver.Step();
            long passes = solver.Result.Passes;
            double seconds = Timing.Time(() => Finish(solver), 1);
            Console.WriteLine(
                $"n = {n}: {solver.Result.Status} in {solver.Result.Iterations} iterations, {1e9 * seconds / (solver.Result.Passes - passes) / n:F2} ns a variable and pass, "
                    + $"{(GC.GetTotalAllocatedBytes(precise: true) - before) / (8.0 * n):F2} vectors allocated with x, and {(Environment.WorkingSet - resident) / (8.0 * n):F2} resident"
            );
            GC.KeepAlive(x);
            GC.KeepAlive(solver);
        }
    }

    private static void Finish(Solver solver)
    {
        while (solver.Step()) { }
    }

    private static Action Solve(IObjective objective, double[] start, IMethod? method, int threads)
    {
        Solver solver = new(start.Length, method, new MinimizeOptions { Threads = threads, MaxIterations = 20 });
        double[] x = new double[start.Length];
        return () =>
        {
            start.CopyTo(x, 0);
            solver.Minimize(objective, x);
        };
    }

    private static Action EightAtOnce(int threads)
    {
        IProblem problem = Catalog.Find("ext-rosenbrock")!;
        Action[] solves =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(_ => Solve(problem, problem.Info.Start.Probe().Create(200_000), null, threads)),
        ];
        return () =>
            Task.WaitAll(solves.Select(solve => Task.Factory.StartNew(solve, TaskCreationOptions.LongRunning)));
    }
}
