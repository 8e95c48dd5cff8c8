using System.Security.Cryptography;
using System.Text;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness;

/// <summary>Runs methods over a suite into a folder: results.csv, settings.json and a report. Running it again resumes it.</summary>
/// <param name="Suite">The cases.</param>
/// <param name="Methods">The methods, each with any parameters.</param>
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

    /// <summary>The greatest factor that the performance profiles show. By default they fit the results.</summary>
    public double? ProfileRange { get; init; }

    /// <summary>Whether to repeat the comparison under other line searches, and report whether its ranking survives.</summary>
    public bool VarySearch { get; init; }

    /// <summary>The hashes of the code less some of its parts, so that a formula can be added to a folder.</summary>
    internal IEnumerable<string> HashesOfLessCode { get; init; } = [];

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
                (this with { Settings = settings })
                    .Compare(Path.Combine(folder, "searches", name), progress, cancellation)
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
            GradientTolerance = Settings.GradientTolerance ?? 1e-6,
            Norm = Settings.Norm ?? "inf",
            MaxIterations = Settings.MaxIterations ?? 10_000,
            TimeLimit = Settings.TimeLimit ?? 60,
        };
        MinimizeOptions options = settings.ToOptions(Registry) with { CancellationToken = cancellation };
        (string Label, IMethod Method)[] methods =
        [
            .. Methods.Select(text => text.Trim()).Distinct().Select(text => (text, Registry.Method(text))),
        ];
        foreach (var entry in methods)
        {
            SingleSolve.CreateSolver(1, entry.Method, options);
        }

        using ResultsFolder results = new(
            folder,
            Describe(settings, [.. methods.Select(entry => entry.Label)]),
            HashesOfLessCode,
            Overwrite
        );
        RunMissing(results, methods, options, progress);
        var report = Report.Compare(
            $"HpcCG on {Suite.Name}",
            results.Finished,
            [results.Manifest.Describe()],
            ProfileRange
        );
        return report.WithSettings([results.Manifest]) with { Warnings = [.. Suite.Warnings, .. report.Warnings] };
    }

    private Manifest Describe(SolveSettings settings, string[] labels)
    {
        string hash = Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(string.Join('\n', Suite.Cases.Select(c => Invariant($"{c.Id},{c.N},{c.Start}"))))
            )
        );
        return new Manifest(
            Manifest.CurrentFormat,
            Suite.Name,
            hash,
            labels,
            CodeHash,
            settings,
            Manifest.ThisVersion,
            Manifest.ThisHardware
        );
    }

    private void RunMissing(
        ResultsFolder results,
        (string Label, IMethod Method)[] methods,
        MinimizeOptions options,
        Action<int, int>? progress
    )
    {
        HashSet<(BenchCase, string)> done = [.. results.Finished.Select(result => (result.Case, result.Method))];
        HashSet<string> warm = [];
        foreach (BenchCase which in Suite.Cases)
        {
            foreach (
                (string label, IMethod method) in methods.Where(entry =>
                    !done.Contains((which, entry.Label.ReplaceLineEndings(" ")))
                )
            )
            {
                progress?.Invoke(results.Finished.Count, Suite.Cases.Count * methods.Length);
                Trial trial = new(which, Registry.Problem(which.Id), label, method, options);
                RunResult? result = trial.Run(warm.Add(label) ? FirstWarmUpSeconds : 0);
                results.Add(result ?? throw new OperationCanceledException(options.CancellationToken), trial.Used);
                options.CancellationToken.ThrowIfCancellationRequested();
            }
        }

        progress?.Invoke(results.Finished.Count, results.Finished.Count);
    }
}
