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

    internal IReadOnlyList<Gallery> Galleries { get; init; } = [];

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
        Measure[] recorded = RecordedIn(results);
        Measure[] main = [.. recorded.Where(measure => measure != Measure.Passes || recorded.Length == 1)];
        (string, Plot)[] plots =
        [
            .. main.Select(measure => ($"profile-{measure.Name}", new Profile(results, measure).ToPlot(profileRange))),
            .. DataProfile.CanPlot(results)
                ? [("data-profile", DataProfile.ToPlot(results))]
                : Array.Empty<(string, Plot)>(),
            .. ParameterStudy.Plots(results),
        ];
        ReportTable minima = Behaviour.DifferentMinima(results);
        ReportTable[] summaries = [OwnMeasures.Table(results), Tables.Ratios(results, main), Behaviour.Table(results)];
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
            Warnings = [.. Caveats.Of(results, minima)],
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
        report = report.WithSettings(manifests.OfType<Manifest>());
        string[] folders =
        [
            .. files
                .Where((_, k) => manifests[k] is not null)
                .Select(file => Path.GetDirectoryName(Path.GetFullPath(file))!)
                .Distinct(),
        ];
        return report with
        {
            Summaries = [.. report.Summaries, .. SearchStudiesIn(folders)],
            Galleries = [.. folders.SelectMany(folder => Answers.GalleriesIn(folder, report.Results))],
            Warnings =
            [
                .. reader.Warnings,
                .. Caveats.OfTolerances(report.Results, [.. manifests.OfType<Manifest>()]),
                .. report.Warnings,
            ],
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
        return this with
        {
            Summaries = used.Length == 0 ? Summaries : [.. Summaries, Tables.Settings(used)],
            Warnings = [.. Warnings, .. Caveats.OfUnrecordedFirstSteps(Results, manifests)],
        };
    }

    /// <summary>Gradients are left out where they only repeat the evaluations.</summary>
    private static Measure[] RecordedIn(IReadOnlyList<RunResult> results) =>
        [
            .. new[]
            {
                Measure.Iterations,
                Measure.Evaluations,
                Measure.Gradients,
                Measure.Passes,
                Measure.Seconds,
            }.Where(measure =>
                results.Any(run =>
                    measure.Of(run) is not null && (measure != Measure.Gradients || run.Gradients != run.Evaluations)
                )
            ),
        ];

    private static IEnumerable<ReportTable> SearchStudiesIn(string[] folders) =>
        folders
            .Select(folder => (Folder: Path.GetFileName(folder), Table: SearchStudy.Stored(folder)))
            .Where(study => study.Table is not null)
            .Select(
                (study, k) =>
                    k == 0
                        ? study.Table!
                        : study.Table! with
                        {
                            Name = $"searches-{k + 1}",
                            Title = $"{study.Table.Title}: {study.Folder}",
                        }
            );

    private static Manifest? ManifestBeside(string file) =>
        Path.GetFileName(file) == ResultsFolder.ResultsName
            ? Manifest.TryRead(Path.Combine(Path.GetDirectoryName(file)!, ResultsFolder.SettingsName))
            : null;
}
