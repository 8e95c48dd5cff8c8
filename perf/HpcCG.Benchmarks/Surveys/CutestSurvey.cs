using HpcCG.Benchmarks.Peers;
using HpcCG.Harness;
using HpcCG.Harness.Input;
using HpcCG.Samples;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>CUTEst at its usual sizes: time against the native peers, which get our gradient, and evaluations against recorded counts.</summary>
internal static class CutestSurvey
{
    private const double SecondsAllowed = 5;

    private static readonly Column[] PeerCounts =
    [
        new("cg_descent_evaluations"),
        new("liblbfgs_evaluations"),
        new("lbfgsb_evaluations"),
    ];

    /// <summary>The arguments are the names of problems, or another suite's file. By default all of cutest/large.csv run.</summary>
    public static void Run(string[] names)
    {
        if (RealData.Folder is not { } data)
        {
            Console.WriteLine("Skipping, as HPCCG_DATA names no data folder.");
            return;
        }

        string path = names is [var only] && File.Exists(only) ? only : Path.Combine(data, "cutest", "large.csv");
        SifFolder folder = new(Path.Combine(data, "cutest", "sif"));
        Row[] rows =
        [
            .. Table
                .Parse(path, TextFile.Read(path), Column.Id)
                .Rows.Where(row => names is [] || names[0] == path || names.Contains(row[Column.Id].Split(':')[0])),
        ];
        double seconds = Timing.Time(
            () => new Registry { Sif = folder }.Prepare([.. rows.Select(row => row[Column.Id])]),
            1
        );
        Console.WriteLine($"{rows.Length} problems were read and compiled in {seconds:F1} s.");
        IMinimizer[] peers = NativePeers.Load();
        WarmUp(peers);
        Console.WriteLine(
            $"{"problem",-26} {"n",6} {"gradient µs",12} {"ms",9} {"peer ms",9} {"gain",7} {"evaluations",12} {"peer's",7}  method"
        );
        Summarise([.. rows.Select(row => Measure(row, folder.Find(row[Column.Id])!, peers))]);
    }

    /// <summary>The JIT optimises the code around the kernels only once it has run for a while.</summary>
    private static void WarmUp(IMinimizer[] peers)
    {
        IProblem small = Catalog.Find("ext-rosenbrock")!;
        foreach (IMinimizer who in (IMinimizer[])[new Ours("auto"), .. peers])
        {
            Timing.WarmUp(() => who.Minimize(small, small.Info.Start.Create(1000), new StoppingTest()));
        }
    }

    private static Outcome Measure(Row row, IProblem problem, IMinimizer[] peers)
    {
        ProblemInfo info = problem.Info;
        IObjective objective = SingleSolve.ObjectiveOf(problem);
        StoppingTest test = new(1e-6, 1_000_000, SecondsAllowed);
        double[] start = info.Start.Create(info.Sizes.Least);
        if (info.LowerBounds.Count > 0)
        {
            test = test with { Lower = [.. info.LowerBounds], Upper = [.. info.UpperBounds] };
            start = [.. start.Select((x, i) => Math.Clamp(x, test.Lower[i], test.Upper[i]))];
        }

        Ours auto = new("auto");
        double? ours = Race.Time(auto, objective, start, test);
        double? theirs = peers
            .Where(peer => test.Lower is null || peer.TakesBounds)
            .Min(peer => Race.Time(peer, objective, start, test));
        Outcome outcome = new(
            info.Id,
            ours,
            theirs,
            auto.Last.Evaluations,
            PeerCounts.Min(column => row.Table.TryReal(row[column]))
        );
        double[] gradient = new double[start.Length];
        double pass = Timing.Compare(() => objective.ValueAndGradient(start, gradient))[0];
        Console.WriteLine(
            $"{info.Id[..Math.Min(26, info.Id.Length)],-26} {start.Length,6} {1e6 * pass,12:F1} {1e3 * ours,9:F2} {1e3 * theirs,9:F2} {theirs / ours,7:F1} {outcome.Evaluations,12} {outcome.PeerEvaluations,7}  {auto.Last.Method}{(auto.Last.Preconditioned ? ", preconditioned" : "")}{(ours is null ? $": {auto.Last.Status}" : "")}"
        );
        return outcome;
    }

    private static void Summarise(Outcome[] all)
    {
        Outcome[] solved = [.. all.Where(outcome => outcome.Seconds is not null)];
        double[] gains = [.. solved.Select(outcome => outcome.PeerSeconds / outcome.Seconds).OfType<double>().Order()];
        double[] shares = [.. solved.Select(outcome => outcome.Evaluations / outcome.PeerEvaluations).OfType<double>()];
        IEnumerable<Outcome> missed = all.Except(solved)
            .Where(outcome => (outcome.PeerSeconds ?? outcome.PeerEvaluations) is not null);
        Console.WriteLine(
            $"auto solved {solved.Length} of {all.Length}. Only a peer solved: {string.Join(", ", missed.Select(outcome => outcome.Id).DefaultIfEmpty("none"))}."
        );
        Console.WriteLine(
            $"On the {gains.Length} that a native peer solved too, it is {gains.GeometricMean():F2} times as fast, with a median of {gains.ElementAtOrDefault(gains.Length / 2):F1}. It is slower on {gains.Count(gain => gain < 1)}."
        );
        Console.WriteLine(
            $"On the {shares.Length} with recorded counts, it takes {shares.GeometricMean():F3} of the best peer's evaluations."
        );
    }

    private sealed record Outcome(
        string Id,
        double? Seconds,
        double? PeerSeconds,
        int Evaluations,
        double? PeerEvaluations
    );
}
