using System.Globalization;
using HpcCG.Benchmarks.Peers;
using HpcCG.Harness;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;
using HpcCG.Samples;
using HpcCG.Workloads.Constrained;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>CUTEst's problems with constraints, on one thread, against Ipopt and SLSQP. The peers get our derivatives.</summary>
internal static class ConstraintSurvey
{
    /// <summary>The violation that counts as none, and the share by which f may miss the best.</summary>
    private const double Feasible = 1e-6,
        Close = 1e-5;

    /// <summary>Control of an ODE and of a PDE, a quadratic programme, a structure, a fit and a chain.</summary>
    private static readonly string[] Large =
    [
        "DTOC5:N=5000",
        "RDW2D51F:N=64",
        "MOSARQP1:N=2500,M=700",
        "SVANBERG:N=5000",
        "ORTHREGD:NPTS=5000",
        "LUKVLE1:N=10000",
    ];

    /// <summary>The arguments are names from cutest/constrained.csv. By default all that are in the folder run.</summary>
    public static void RunSmall(string[] names)
    {
        if (Begin(Ipopt.TryLoad(), Slsqp.TryLoad()) is not var (data, peers))
        {
            return;
        }

        string path = Path.Combine(data, "constrained.csv");
        Row[] rows =
        [
            .. Table
                .Parse(path, TextFile.Read(path), Column.Id)
                .Rows.Where(row =>
                    row[new Column("in_sif_folder")] == "1" && (names is [] || names.Contains(row[Column.Id]))
                ),
        ];
        double?[] best = [.. rows.Select(row => Parse(row[new Column("best_feasible_f")]))];
        Run(data, [.. rows.Select(row => row[Column.Id])], best, peers);
        Console.WriteLine(
            $"The file's run of Ipopt reached it on {rows.Count(row => row[new Column("ipopt_reaches_best")] == "1")}."
        );
    }

    /// <summary>The arguments are other problems, with their sizes. The best value is the lower of the two that are found.</summary>
    public static void RunLarge(string[] ids)
    {
        if (Begin(Ipopt.TryLoad()) is var (data, peers))
        {
            Run(data, ids is [] ? Large : ids, recorded: null, peers);
        }
    }

    private static double? Parse(string text) =>
        text.Length == 0 ? null : double.Parse(text, CultureInfo.InvariantCulture);

    private static (string Data, IConstrainedPeer[] Peers)? Begin(params IConstrainedPeer?[] wanted)
    {
        if (wanted.Contains(null))
        {
            Console.WriteLine(
                "Skipping a peer that is not installed. Debian has coinor-libipopt-dev and libnlopt-dev."
            );
        }

        if (RealData.Folder is null)
        {
            Console.WriteLine("Skipping, as HPCCG_DATA names no data folder.");
        }

        return RealData.Folder is { } data
            ? (Path.Combine(data, "cutest"), [.. wanted.OfType<IConstrainedPeer>()])
            : null;
    }

    private static void Run(string data, string[] ids, double?[]? recorded, IConstrainedPeer[] peers)
    {
        SifFolder folder = new(Path.Combine(data, "sif"));
        Registry registry = new() { Sif = folder };
        registry.Prepare(ids);
        Console.WriteLine(
            $"{"problem",-24} {"n",6} {"m",6} {"status",-16} {"f",16} {"steps",6} {"µs",11}{string.Concat(peers.Select(peer => $" {peer.Name + " steps",12} {"gain",7}"))}"
        );
        Outcome[] all =
        [
            .. ids.Select(
                (id, k) => Measure(registry.Problem(id), recorded?[k], isRecorded: recorded is not null, peers)
            ),
        ];
        Console.WriteLine($"We reached the best value on {all.Count(outcome => outcome.IsBest)} of {all.Length}.");
        Console.WriteLine(
            $"Of {all.Count(outcome => outcome.HasConverged)} that converged, {all.Count(outcome => outcome.HasFaults)} failed the independent check."
        );
        foreach ((int k, IConstrainedPeer peer) in peers.Index())
        {
            Summarise(
                peer.Name,
                [
                    .. all.Where(outcome => outcome.Races.Length > 0)
                        .Select(outcome => (outcome.IsBest, outcome.Races[k])),
                ]
            );
        }
    }

    private static void Summarise(string peer, (bool AreWeBest, Race Race)[] races)
    {
        double[] gains = [.. races.Where(r => r.AreWeBest && r.Race.IsBest).Select(r => r.Race.Gain).Order()];
        Console.WriteLine(
            $"{peer} ran on the {races.Length} with constraints, and reached it on {races.Count(r => r.Race.IsBest)}, to our {races.Count(r => r.AreWeBest)}. "
                + $"On the {gains.Length} where both did, we are {gains.GeometricMean():F2} times as fast, with a median of {gains.ElementAtOrDefault(gains.Length / 2):F2}, and slower on {gains.Count(gain => gain < 1)}. "
                + $"On all, however they ended, we are {races.Select(r => r.Race.Gain).GeometricMean():F2} times as fast."
        );
    }

    private static Outcome Measure(IProblem problem, double? recorded, bool isRecorded, IConstrainedPeer[] peers)
    {
        IObjective objective = SingleSolve.ObjectiveOf(problem);
        double[] start = problem.Info.Start.Create(problem.Info.Sizes.Nearest(1));
        MinimizeOptions options = Posing.WithBounds(new() { Threads = 1, MaxIterations = 3000 }, problem, start.Length);
        PeerProblem? shared = PeerProblem.CanBeMadeOf(objective) ? new(objective, start, options) : null;
        MinimizeResult result = default;
        Entrant[] entrants =
        [
            new(start, x => (result = Minimizer.Minimize(objective, x, options)).Iterations),
            .. shared is null ? [] : peers.Select(peer => new Entrant(start, x => peer.Minimize(shared, x))),
        ];
        double[] seconds = Time(entrants);

        OptimalityCheck check = new(objective, options);
        double[] values =
        [
            .. entrants.Select(e => check.ViolationAt(e.X) < Feasible ? objective.Value(e.X) : double.PositiveInfinity),
        ];
        double best = isRecorded ? recorded ?? double.NaN : values.Min();
        bool[] areBest =
        [
            .. values.Select(value => double.IsFinite(value) && value <= best + (Close * Math.Max(1, Math.Abs(best)))),
        ];
        string[] faults = result.Converged ? [.. check.Faults(entrants[0].X, result.Multipliers)] : [];
        Race[] races =
        [
            .. entrants
                .Index()
                .Skip(1)
                .Select(e => new Race(areBest[e.Index], e.Item.Steps, seconds[e.Index] / seconds[0])),
        ];
        Console.WriteLine(
            $"{problem.Info.Id,-24} {start.Length,6} {result.Multipliers.Count,6} {result.Status,-16} {result.Value,15:G8}{(areBest[0] ? ' ' : '*')} {result.Iterations,6} {1e6 * seconds[0],11:F1}"
                + string.Concat(races.Select(race => $" {race.Steps,11}{(race.IsBest ? ' ' : '*')} {race.Gain,7:F2}"))
                + string.Concat(faults.Take(1).Select(fault => $"  But {fault}."))
        );
        return new(areBest[0], result.Converged, faults.Length > 0, races);
    }

    /// <summary>Slow solves are timed twice, and quick ones in many rounds, after the JIT has had time to optimise them.</summary>
    private static double[] Time(Entrant[] entrants)
    {
        double[] first = [.. entrants.Select(entrant => Timing.Time(entrant.Solve, 1))];
        double[] second = [.. entrants.Select(entrant => Timing.Time(entrant.Solve, 1))];
        if (second.Max() > 0.05)
        {
            return [.. first.Zip(second, Math.Min)];
        }

        Timing.WarmUpFully(() => Array.ForEach(entrants, entrant => entrant.Solve()));
        return Timing.Compare([.. entrants.Select(entrant => (Action)entrant.Solve)]);
    }

    private sealed class Entrant(double[] start, Func<double[], int> minimize)
    {
        public double[] X { get; } = [.. start];

        public int Steps { get; private set; }

        public void Solve()
        {
            start.CopyTo(X, 0);
            Steps = minimize(X);
        }
    }

    private sealed record Race(bool IsBest, int Steps, double Gain);

    private sealed record Outcome(bool IsBest, bool HasConverged, bool HasFaults, Race[] Races);
}
