using HpcCG.Benchmarks.Peers;
using HpcCG.Harness;
using HpcCG.Methods;
using HpcCG.Samples;
using HpcCG.Workloads;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Time to solution against other libraries, which get HpcCG's vectorised gradient and the same stopping test.</summary>
internal static class PeerSurvey
{
    private static readonly string[] Representatives = ["ext-rosenbrock", "engval1", "raydan2"];

    private const int CatalogSize = 12_000;
    private const string Folder = "artifacts/peers";

    private static readonly IMinimizer Auto = new Ours("auto");
    private static readonly IMinimizer Plain = new Ours("dk", new DaiKou());
    private static readonly IMinimizer[] Native = NativePeers.Load();

    /// <summary>The parts are catalog, sizes and real; by default all run.</summary>
    public static void Run(string[] parts)
    {
        // The JIT optimises the code around the kernels only once it has run for a while.
        IProblem small = Catalog.Find("ext-rosenbrock")!;
        foreach (var who in (IMinimizer[])[Auto, Plain, .. Native, MathNetPeer.Lbfgs])
        {
            Timing.Time(() => who.Minimize(small, small.Info.Start.Create(10), new StoppingTest()), 5000);
        }

        (string Name, Action Run)[] all = [("real", RunRealProblems), ("sizes", RunSizes), ("catalog", RunCatalog)];
        foreach (var part in all.Where(part => parts.Length == 0 || parts.Contains(part.Name)))
        {
            part.Run();
        }
    }

    private static void RunCatalog()
    {
        IMinimizer[] field = [Auto, Plain, .. Native];
        (BenchCase Case, double?[] Seconds)[] races =
        [
            .. from problem in Catalog.All
            from start in problem.Info.Sizes.Most == 2 ? new[] { Starts.Standard } : [Starts.Standard, "probe"]
            let x = Starts.Create(problem, start, problem.Info.Sizes.Nearest(CatalogSize))
            select (new BenchCase(problem.Info.Id, x.Length, start), Race(field, problem, x, new StoppingTest())),
        ];
        RunResult[] results =
        [
            .. races.SelectMany(race =>
                field.Select(
                    (who, k) =>
                        new RunResult(race.Case, who.Name, "", race.Seconds[k] is not null)
                        {
                            Seconds = race.Seconds[k],
                        }
                )
            ),
        ];
        Report.Compare($"The catalogue at n = {CatalogSize}", results, []).Save(Folder);
        Console.WriteLine(
            $"\nOf {races.Length} cases, solved: {string.Join(", ", field.Select((who, k) => $"{who.Name} {races.Count(race => race.Seconds[k] is not null)}"))}. The report is in {Folder}."
        );
        foreach (int k in new[] { 0, 1 })
        {
            (BenchCase Case, double Gain)[] gains =
            [
                .. races
                    .Select(r => (r.Case, Gain: r.Seconds[2..].Min() / r.Seconds[k] ?? 0))
                    .Where(r => r.Gain > 0)
                    .OrderBy(r => r.Gain),
            ];
            Console.WriteLine(
                $"{field[k].Name} against the faster native peer, on the {gains.Length} that both solve: {gains.Select(g => g.Gain).GeometricMean():F1} times as fast; slower on {gains.Count(g => g.Gain < 1)}."
            );
            Console.WriteLine(
                $"  Least: {string.Join(", ", gains.Take(6).Select(g => $"{g.Case.Id} {g.Case.Start} {g.Gain:F2}"))}"
            );
        }

        Console.WriteLine(
            $"Only a peer solved: {string.Join(", ", races.Where(r => r.Seconds[0] is null && r.Seconds[2..].Min() is not null).Select(r => $"{r.Case.Id} {r.Case.Start}"))}"
        );
    }

    private static void RunSizes()
    {
        IMinimizer[] field = [Auto, Plain, .. Native, MathNetPeer.Lbfgs, MathNetPeer.ConjugateGradient];
        Heading(field);
        foreach (IProblem problem in Representatives.Select(id => Catalog.Find(id)!))
        {
            foreach (int n in new[] { 10, 1000, 100_000, 10_000_000 })
            {
                // The slower contenders would take minutes each at the largest size.
                IMinimizer[] entered = n > 100_000 ? field[..Math.Min(3, 2 + Native.Length)] : field;
                Print(
                    $"{problem.Info.Id} {n}",
                    Race(entered, problem, problem.Info.Start.Create(n), new StoppingTest(MaxSeconds: 60))
                );
            }
        }
    }

    private static void RunRealProblems()
    {
        if (RealData.Photograph() is not { } picture || RealData.BreastCancer() is not var (features, labels))
        {
            Console.WriteLine("Skipping the real problems, as HPCCG_DATA names no data folder.");
            return;
        }

        IMinimizer[] field = [Auto, Plain, .. Native, MathNetPeer.Lbfgs];
        Heading(field);
        Print(
            "photograph",
            Race(
                field,
                new TotalVariation(picture.Pixels, picture.Width, 0.1),
                picture.Pixels,
                new StoppingTest(MaxSeconds: 20)
            )
        );
        Print(
            "logistic",
            Race(
                field,
                new LogisticLoss(features, labels),
                new double[31],
                new StoppingTest(1e-3, MaxIterations: 50_000)
            )
        );
        foreach (IMinimizer who in field)
        {
            int reached = 0;
            double seconds = Timing.Time(
                () => reached = NistFit.All.Sum(fit => fit.Starts.Count(start => Fits(who, fit, [.. start]))),
                1
            );
            Console.WriteLine(
                $"NIST: {who.Name} reaches {reached} of {2 * NistFit.All.Count} certified fits, in {seconds:F2} s with compilation."
            );
        }
    }

    private static bool Fits(IMinimizer who, NistFit fit, double[] b)
    {
        who.Minimize(fit.Objective, b, new StoppingTest(Tolerance: 0));
        return fit.IsReachedBy(b);
    }

    /// <summary>Each contender's best time, or null if the point that it returns fails the test.</summary>
    private static double?[] Race(IMinimizer[] field, IObjective objective, double[] start, StoppingTest test) =>
        Array.ConvertAll(field, who => Peers.Race.Time(who, objective, start, test));

    private static void Heading(IMinimizer[] field) =>
        Console.WriteLine($"\n{"milliseconds",-26}{string.Concat(field.Select(who => $"{who.Name,17}"))}");

    private static void Print(string name, double?[] seconds) =>
        Console.WriteLine(
            $"{name,-26}{string.Concat(seconds.Select(s => s is null ? $"{"unsolved",17}" : $"{1000 * s,17:0.####}"))}"
        );
}
