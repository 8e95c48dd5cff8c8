using HpcCG.Harness.Benching;
using HpcCG.Harness.Naming;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness;

/// <summary>Runs methods over a suite into a folder: results.csv, settings.json and a report. Running it again resumes it.</summary>
/// <param name="Suite">The cases.</param>
/// <param name="Methods">The methods, each with any parameters, ranges and settings of its own, as in <c>dl:t=0:0.5:2@restart=powell</c>.</param>
public sealed record Bench(Suite Suite, IReadOnlyList<string> Methods)
{
    // Long enough for the JIT to finish with the runtime's own methods.
    private const double FirstWarmUpSeconds = 0.25;

    /// <summary>The settings for every method. The defaults here are a tolerance of 1e-6, 10,000 iterations and 60 seconds.</summary>
    public SolveSettings Settings { get; init; } = new();

    /// <summary>Where to find the problems and methods.</summary>
    public Registry Registry { get; init; } = new();

    /// <summary>The <see cref="UserCode.Fingerprint"/>, so that changed code is not resumed.</summary>
    public string CodeHash { get; init; } = "";

    /// <summary>Whether to replace the folder's results, instead of resuming them or refusing.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Whether to run again the rows whose method, problem or start file has changed, instead of refusing.</summary>
    public bool RerunChanged { get; init; }

    /// <summary>Whether to save the point that each run returns, in the folder <c>points</c>.</summary>
    public bool KeepPoints { get; init; }

    /// <summary>The greatest factor that the performance profiles show. By default they fit the results.</summary>
    public double? ProfileRange { get; init; }

    /// <summary>Whether to repeat the comparison under other line searches, and report whether its ranking survives.</summary>
    public bool VarySearch { get; init; }

    /// <summary>The hashes of the code less some of its parts, so that a formula can be added to a folder.</summary>
    internal IEnumerable<string> HashesOfLessCode { get; init; } = [];

    /// <summary>Told the problems compiled, and how many there are to compile.</summary>
    internal Action<int, int>? Compiling { get; init; }

    /// <summary>Runs whatever the folder lacks, and writes the report.</summary>
    /// <param name="folder">The folder, which is made if need be.</param>
    /// <param name="progress">Told the runs finished and the runs in all.</param>
    /// <param name="cancellation">Stops it, keeping the finished rows.</param>
    /// <exception cref="InputException">A setting is wrong, or the folder holds other results.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public Report Run(string folder, Action<int, int>? progress = null, CancellationToken cancellation = default)
    {
        Report report = Compare(folder, progress, cancellation);
        if (VarySearch)
        {
            IReadOnlyList<RunResult> RunWith(string name, SolveSettings settings) =>
                (this with { Settings = settings, KeepPoints = false })
                    .Compare(Path.Combine(folder, SearchStudy.Folder, name), progress, cancellation)
                    .Results;
            report = report with
            {
                Summaries = [.. report.Summaries, SearchStudy.Run(Settings, report.Results, RunWith)],
            };
        }

        report.Save(folder);
        return report;
    }

    /// <summary>Runs whatever the folder lacks, and writes no report.</summary>
    internal Report Compare(string folder, Action<int, int>? progress, CancellationToken cancellation)
    {
        SolveSettings settings = Settings with
        {
            GradientTolerance = Settings.GradientTolerance ?? (Settings.RelativeTolerance is null ? 1e-6 : null),
            Norm = Settings.Norm ?? "inf",
            MaxIterations = Settings.MaxIterations ?? 10_000,
            TimeLimit = Settings.TimeLimit ?? 60,
        };
        Contender[] contenders = Contender.ParseAll(Methods, Registry, settings, cancellation);
        Dictionary<string, IProblem> problems = Suite
            .Cases.Select(c => c.Id)
            .Distinct()
            .ToDictionary(id => id, Registry.Problem);
        using ResultsFolder results = new(
            folder,
            Describe(settings, contenders, problems),
            problems.Values.SelectMany(problem => problem.Info.Measures).Select(Trial.NameOf),
            new Resuming(Overwrite, RerunChanged, HashesOfLessCode)
        );
        Answers answers = new(folder, KeepPoints, results.Finished);
        RunMissing(results, answers, Missing(results, contenders, problems), progress, cancellation);
        var report = Report.Compare(
            $"HpcCG on {Suite.Name}",
            InOrder(results),
            [results.Manifest.Describe()],
            ProfileRange
        );
        report = report.WithSettings([results.Manifest]);
        return report with
        {
            Galleries = Answers.GalleriesIn(folder, report.Results),
            Warnings = [.. Suite.Warnings, .. answers.Warnings, .. report.Warnings],
        };
    }

    /// <summary>A method that was run again keeps its place, since the first is the one that the others are held against.</summary>
    private static RunResult[] InOrder(ResultsFolder results) =>
        [
            .. results
                .Finished.GroupBy(run => run.Case)
                .SelectMany(runs => runs.OrderBy(run => Array.IndexOf(results.Manifest.Methods, run.Method))),
        ];

    private Manifest Describe(SolveSettings settings, Contender[] contenders, Dictionary<string, IProblem> problems)
    {
        IEnumerable<(string Key, string Hash)> fingerprints =
        [
            .. contenders.Select(contender => (Manifest.MethodKey(contender.Label), contender.Fingerprint)),
            .. problems.Select(problem => (Manifest.ProblemKey(problem.Key), Registry.FingerprintOf(problem.Value))),
            .. Suite.StartPoints.Select(start =>
                (Manifest.StartKey(start.Key), Hashes.Short(string.Join(' ', start.Value.Select(Input.Numbers.Format))))
            ),
        ];
        return new Manifest(
            Manifest.CurrentFormat,
            Suite.Name,
            Hashes.Of(string.Join('\n', Suite.Cases.Select(c => Invariant($"{c.Id},{c.N},{c.Start}")))),
            [.. contenders.Select(contender => contender.Label)],
            CodeHash,
            settings,
            Manifest.ThisVersion,
            Manifest.ThisHardware
        )
        {
            Fingerprints = new(
                fingerprints.Where(entry => entry.Hash.Length > 0).ToDictionary(),
                StringComparer.Ordinal
            ),
            CoversCode = Registry.Source is not null,
        };
    }

    private Trial[] Missing(ResultsFolder results, Contender[] contenders, Dictionary<string, IProblem> problems)
    {
        HashSet<(BenchCase, string)> done = [.. results.Finished.Select(result => (result.Case, result.Method))];
        return
        [
            .. from which in Suite.Cases
            from contender in contenders
            where !done.Contains((which, contender.Label))
            select new Trial(which, problems[which.Id], contender, Suite.StartPoints.GetValueOrDefault(which.Start)),
        ];
    }

    private void RunMissing(
        ResultsFolder results,
        Answers answers,
        Trial[] trials,
        Action<int, int>? progress,
        CancellationToken cancellation
    )
    {
        Registry.Prepare([.. trials.Select(trial => trial.Case.Id).Distinct()], Compiling, cancellation);
        int all = results.Finished.Count + trials.Length;
        HashSet<string> warm = [];
        foreach (Trial trial in trials)
        {
            progress?.Invoke(results.Finished.Count, all);
            Outcome outcome =
                trial.Run(warm.Add(trial.Label) ? FirstWarmUpSeconds : 0)
                ?? throw new OperationCanceledException(cancellation);
            answers.Add(trial.Problem, outcome);
            results.Add(outcome.Result, outcome.Used);
            cancellation.ThrowIfCancellationRequested();
        }

        progress?.Invoke(all, all);
    }
}
