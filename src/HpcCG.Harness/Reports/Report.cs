using HpcCG.Harness.Benching;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness;

/// <summary>A table of text.</summary>
/// <param name="Name">The name of its LaTeX file.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Caption">What it shows.</param>
/// <param name="Headings">The heading of each column.</param>
/// <param name="Rows">The cells.</param>
public sealed record ReportTable(
    string Name,
    string Title,
    string Caption,
    IReadOnlyList<string> Headings,
    IReadOnlyList<string[]> Rows
)
{
    /// <summary>Whether a column holds numbers, and so is set to the right.</summary>
    public bool IsNumeric(int column) =>
        Headings[column] is not ("start" or "method" or "problem")
        && Rows.Take(200).All(row => row[column] is "" or "–" or "failed" or "NaN" or [>= '0' and <= '9' or '-', ..]);
}

/// <summary>Tables and plots, saved as one offline page, with each plot as SVG and each table as LaTeX beside it.</summary>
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

    /// <summary>Compares methods: what each solved, their totals, their profiles, and every run.</summary>
    public static Report Compare(string title, IReadOnlyList<RunResult> results, IEnumerable<string> notes)
    {
        Measure[] measures =
        [
            .. new[] { Measure.Iterations, Measure.Evaluations, Measure.Passes, Measure.Seconds }.Where(m =>
                results.Any(run => m.Of(run) is not null)
            ),
        ];
        (string, Plot)[] plots =
        [
            .. measures
                .Where(m => m != Measure.Passes || measures.Length == 1)
                .Select(m => ($"profile-{m.Name}", new Profile(results, m).ToPlot())),
        ];
        return new(title, [.. notes], [Tables.Summary(results, measures)], plots, [Tables.EveryRun(results)])
        {
            Results = results,
        };
    }

    /// <summary>Compares the methods in result files, as <see cref="ResultsFile.Merge"/> joins them.</summary>
    public static Report FromFiles(IReadOnlyList<string> paths) =>
        Compare(
            "HpcCG results",
            ResultsFile.Merge(paths),
            paths.Select(path =>
                $"From {path}. {(Path.GetFileName(path) == "results.csv" ? Manifest.TryRead(Path.Combine(Path.GetDirectoryName(path)!, ResultsFolder.SettingsName))?.Describe() : "")}"
            )
        );

    /// <summary>Writes report.html and the other files into a folder, which is made if need be.</summary>
    public void Save(string folder)
    {
        Directory.CreateDirectory(folder);
        string[] pictures = [.. Plots.Select(entry => entry.Plot.ToSvg())];
        foreach (((string name, _), string svg) in Plots.Zip(pictures))
        {
            File.WriteAllText(Path.Combine(folder, $"{name}.svg"), svg);
        }

        foreach (ReportTable table in Summaries.Concat(Details))
        {
            File.WriteAllText(Path.Combine(folder, $"{table.Name}.tex"), Latex.Write(table));
        }

        AtomicFile.Write(Path.Combine(folder, "report.html"), Html.Write(this, pictures));
    }
}
