using HpcCG.Harness.Benching;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness;

/// <summary>Tables and plots, saved as one offline page, with each plot and table in files of its own beside it.</summary>
/// <param name="Title">The title.</param>
/// <param name="Notes">Paragraphs under the title.</param>
/// <param name="Summaries">The tables that come first.</param>
/// <param name="Plots">The plots, each with the name of its file.</param>
/// <param name="Details">The long tables, which come last.</param>
public sealed record Report(
    string Title,
    IReadOnlyList<string> Notes,
    IReadOnlyList<ReportTable> Summaries,
    IReadOnlyList<(string Name, Plot Plot)> Plots,
    IReadOnlyList<ReportTable> Details
)
{
    /// <summary>The runs behind it.</summary>
    public IReadOnlyList<RunResult> Results { get; init; } = [];

    /// <summary>What a reader should know before trusting it: input that was passed over, and results that may mislead.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Compares methods: what each solved, their totals, their profiles, and every run.</summary>
    public static Report Compare(string title, IReadOnlyList<RunResult> results, IEnumerable<string> notes) =>
        Compare(title, results, notes, profileRange: null);

    /// <summary>Compares methods, with performance profiles up to a factor; null fits them to the results.</summary>
    public static Report Compare(
        string title,
        IReadOnlyList<RunResult> results,
        IEnumerable<string> notes,
        double? profileRange
    )
    {
        Measure[] all = [Measure.Iterations, Measure.Evaluations, Measure.Passes, Measure.Seconds];
        Measure[] recorded = [.. all.Where(measure => results.Any(run => measure.Of(run) is not null))];
        Measure[] main = [.. recorded.Where(measure => measure != Measure.Passes || recorded.Length == 1)];
        (string, Plot)[] plots =
        [
            .. main.Select(measure => ($"profile-{measure.Name}", new Profile(results, measure).ToPlot(profileRange))),
            .. DataProfile.CanPlot(results)
                ? [("data-profile", DataProfile.ToPlot(results))]
                : Array.Empty<(string, Plot)>(),
        ];
        ReportTable minima = Behaviour.DifferentMinima(results);
        ReportTable[] summaries = [Tables.Ratios(results, main), Behaviour.Table(results)];
        ReportTable[] details = [minima, .. ProblemTable.Of(results, main), Tables.EveryRun(results)];
        return new(
            title,
            [.. notes],
            [Tables.Summary(results, recorded), .. summaries.Where(table => table.Rows.Count > 0)],
            plots,
            [.. details.Where(table => table.Rows.Count > 0)]
        )
        {
            Results = results,
            Warnings = [.. WarnOf(results, minima)],
        };
    }

    /// <summary>Compares the methods in result files, as <see cref="ResultsFile.Merge"/> joins them.</summary>
    public static Report FromFiles(IReadOnlyList<string> paths) =>
        FromFiles(paths, new ResultsReader(), profileRange: null);

    /// <summary>Compares the methods in result files, or in folders that hold a results.csv.</summary>
    /// <param name="paths">The files and folders.</param>
    /// <param name="reader">Reads and joins them.</param>
    /// <param name="profileRange">The greatest factor that the performance profiles show; null fits them to the results.</param>
    public static Report FromFiles(IReadOnlyList<string> paths, ResultsReader reader, double? profileRange)
    {
        string[] files =
        [
            .. paths.Select(path => Directory.Exists(path) ? Path.Combine(path, ResultsFolder.ResultsName) : path),
        ];
        Manifest?[] manifests = [.. files.Select(ManifestBeside)];
        IEnumerable<string> notes = files.Zip(manifests, (file, manifest) => $"From {file}. {manifest?.Describe()}");
        Report report = Compare("HpcCG results", reader.Merge(files), notes, profileRange);
        return report.WithSettings(manifests.OfType<Manifest>()) with
        {
            Warnings = [.. reader.Warnings, .. report.Warnings],
        };
    }

    /// <summary>Writes report.html, report.tex and the other files into a folder, which is made if need be.</summary>
    public void Save(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach ((string name, Plot plot) in Plots)
        {
            foreach (string extension in Plot.Extensions)
            {
                plot.Save(Path.Combine(folder, name + extension));
            }
        }

        foreach (ReportTable table in Summaries.Concat(Details))
        {
            File.WriteAllText(Path.Combine(folder, $"{table.Name}.tex"), Latex.Write(table));
        }

        File.WriteAllText(Path.Combine(folder, "report.tex"), Latex.Document(this));
        AtomicFile.Write(Path.Combine(folder, "report.html"), Html.Write(this));
    }

    internal Report WithSettings(IEnumerable<Manifest> manifests)
    {
        UsedSettings[] used = [.. manifests.SelectMany(manifest => manifest.Used).Distinct()];
        return used.Length == 0 ? this : this with { Summaries = [.. Summaries, Tables.Settings(used)] };
    }

    private static Manifest? ManifestBeside(string file) =>
        Path.GetFileName(file) == ResultsFolder.ResultsName
            ? Manifest.TryRead(Path.Combine(Path.GetDirectoryName(file)!, ResultsFolder.SettingsName))
            : null;

    private static IEnumerable<string> WarnOf(IReadOnlyList<RunResult> results, ReportTable minima)
    {
        foreach (string method in results.Select(run => run.Method).Distinct())
        {
            if (Behaviour.HardlyUsed(results, method) is { } warning)
            {
                yield return warning;
            }
        }

        if (minima.Rows.Count > 0)
        {
            yield return $"Of the solved runs, {minima.Rows.Count} ended above another method's minimum. The page lists them under '{minima.Title}'.";
        }
    }
}
