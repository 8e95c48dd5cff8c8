using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness.Reproducing;

/// <summary>Runs the experiments of one paper.</summary>
internal sealed class ExperimentRunner(
    string folder,
    bool overwrite,
    Action<int, int>? progress,
    CancellationToken cancellation
)
{
    /// <summary>Runs a suite with the settings of a preset, and again with a unit first step if that is not one of them.</summary>
    public Experiment Run(string suite, Preset preset, string[] methods, string part = "")
    {
        SolveSettings settings = Presets.SettingsOf(preset);
        Bench bench = new(Suite.Load(suite, new Registry()), methods) { Settings = settings, Overwrite = overwrite };
        Report report = bench.Run(Path.Combine(folder, part), progress, cancellation);
        if (preset.Options.FirstStep == FirstStep.Unit)
        {
            return new Experiment(report, report.Results);
        }

        Bench again = bench with { Settings = settings with { FirstStep = "unit" } };
        return new Experiment(
            report,
            report.Results,
            again.Run(Path.Combine(folder, part, "unit-first-step"), progress, cancellation).Results
        );
    }

    /// <summary>A paper's table, with its methods named as ours are.</summary>
    public static RunResult[] Printed(string file) =>
        [
            .. ResultsFile
                .Parse(file, TextFile.ReadEmbedded(file))
                .Select(run => run with { Method = run.Method.ToLowerInvariant() }),
        ];

    /// <summary>The claims, followed by the experiments' own reports, each marked with its name if it has one.</summary>
    public static Report Conclude(
        string title,
        string[] notes,
        IEnumerable<Claim> claims,
        ReportTable[] comparisons,
        params (string Name, Report Report)[] parts
    )
    {
        static string Mark(string name, string text, string between) => name.Length == 0 ? text : name + between + text;
        static ReportTable Marked(string name, ReportTable table) =>
            table with
            {
                Name = Mark(name, table.Name, "-"),
                Title = Mark(name, table.Title, ": "),
            };
        ReportTable verdicts = new(
            "claims",
            "Claims",
            Claim.Rule,
            ["claim", "printed", "ours", "verdict", "why"],
            [.. claims.Select(claim => claim.ToRow())]
        );
        return new Report(
            title,
            [.. notes, .. parts.SelectMany(part => part.Report.Notes.Select(note => Mark(part.Name, note, ". ")))],
            [verdicts, .. parts.SelectMany(part => part.Report.Summaries.Select(table => Marked(part.Name, table)))],
            [
                .. parts.SelectMany(part =>
                    part.Report.Plots.Select(p =>
                        (Mark(part.Name, p.Name, "-"), p.Plot with { Title = Mark(part.Name, p.Plot.Title, ". ") })
                    )
                ),
            ],
            [.. comparisons, .. parts.SelectMany(part => part.Report.Details.Select(table => Marked(part.Name, table)))]
        )
        {
            Results = [.. parts.SelectMany(part => part.Report.Results)],
            Warnings =
            [
                .. parts.SelectMany(part => part.Report.Warnings.Select(warning => Mark(part.Name, warning, ": "))),
            ],
        };
    }

    /// <summary>One method's total as a share of another's, over the cases that both solved.</summary>
    public static double Ratio(IEnumerable<RunResult> results, string method, string rival, Measure measure)
    {
        Totals totals = new([.. results.Where(run => run.Method == method || run.Method == rival)]);
        return totals.Of(method, measure) / totals.Of(rival, measure) ?? double.NaN;
    }

    public static string Percent(double ratio) => Invariant($"{100 * ratio:F0}%");

    public static string StatedAndSummed(double statedPercent, double summed) =>
        Invariant($"{statedPercent:F0}% stated, {Percent(summed)} by its rows");

    /// <summary>Each printed row beside our run of the same case.</summary>
    public static ReportTable SideBySide(
        string name,
        string title,
        string caption,
        IEnumerable<(RunResult Printed, RunResult Ours)> pairs,
        int evaluationOffset = 0
    )
    {
        static string Count(RunResult run, double? value) => run.Converged ? Invariant($"{value}") : "failed";
        return new(
            name,
            title,
            caption,
            ["problem", "n", "start", "method", "iterations printed", "ours", "evaluations printed", "ours"],
            [
                .. pairs.Select(p =>
                    new[]
                    {
                        p.Ours.Case.Id,
                        Invariant($"{p.Ours.Case.N}"),
                        p.Ours.Case.Start,
                        p.Ours.Method,
                        Count(p.Printed, p.Printed.Iterations),
                        Count(p.Ours, p.Ours.Iterations),
                        Count(p.Printed, p.Printed.Evaluations),
                        Count(p.Ours, p.Ours.Evaluations + evaluationOffset),
                    }
                ),
            ]
        );
    }

    public static (RunResult Printed, RunResult Ours)[] Pair(
        IEnumerable<RunResult> printed,
        IReadOnlyList<RunResult> ours
    ) =>
        [
            .. printed.Join(
                ours,
                p => (p.Case with { Start = Starts.Normalise(p.Case.Start) }, p.Method),
                o => (o.Case, o.Method),
                (p, o) => (p, o)
            ),
        ];
}
