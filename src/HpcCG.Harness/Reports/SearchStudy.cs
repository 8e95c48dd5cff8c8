using HpcCG.Harness.Benching;
using Experiment = (string Name, System.Collections.Generic.IReadOnlyList<HpcCG.Harness.RunResult> Results);

namespace HpcCG.Harness.Reports;

/// <summary>Repeats a comparison under other line searches, since those often decide it more than the formulas do.</summary>
internal static class SearchStudy
{
    /// <summary>The folder, in that of the results, that holds one for each variation.</summary>
    public const string Folder = "searches";

    private const string AsGiven = "as given";

    private static readonly (string Name, string? LineSearch, string? FirstStep)[] Variations =
    [
        ("unit-first-step", null, "unit"),
        ("previous-distance", null, "previous-distance"),
        ("tight-wolfe", "strong-wolfe:c2=0.1", null),
        ("loose-wolfe", "wolfe:c2=0.9", null),
        ("exact", "exact", null),
    ];

    public static ReportTable Run(
        SolveSettings given,
        IReadOnlyList<RunResult> results,
        Func<string, SolveSettings, IReadOnlyList<RunResult>> run
    )
    {
        List<Experiment> experiments = [(AsGiven, results)];
        foreach ((string name, string? search, string? firstStep) in Variations)
        {
            SolveSettings settings = given with
            {
                LineSearch = search ?? given.LineSearch,
                FirstStep = firstStep ?? given.FirstStep,
            };
            if (settings != given)
            {
                experiments.Add((name, run(name, settings)));
            }
        }

        return Tabulate(experiments);
    }

    /// <summary>The table of the study that a folder holds, or null if it holds none.</summary>
    public static ReportTable? Stored(string folder)
    {
        Experiment[] experiments =
        [
            .. Variations
                .Select(variation =>
                    (variation.Name, File: Path.Combine(folder, Folder, variation.Name, ResultsFolder.ResultsName))
                )
                .Prepend((Name: AsGiven, File: Path.Combine(folder, ResultsFolder.ResultsName)))
                .Where(stored => File.Exists(stored.File))
                .Select(stored => (stored.Name, ResultsFile.Read(stored.File))),
        ];
        return experiments is [{ Results.Count: > 0 }, _, ..] ? Tabulate(experiments) : null;
    }

    public static ReportTable Tabulate(IReadOnlyList<Experiment> experiments)
    {
        string[] methods = [.. experiments[0].Results.Select(run => run.Method).Distinct()];
        IEnumerable<string[]> rows =
            from experiment in experiments
            from method in methods
            let comparison = new Comparison(experiment.Results, method, methods[0], Measure.Iterations)
            let solved = experiment.Results.Count(run => run.Method == method && run.Converged)
            select new[]
            {
                experiment.Name,
                method,
                $"{solved}",
                Tables.Percent(comparison.Mean),
                method == methods[0] ? Tables.Absent : comparison.Interval,
            };
        return new ReportTable(
            "searches",
            "Under other searches",
            $"{Conclude(experiments, methods)} Each row has the cases solved, and the geometric mean of iterations as a percentage of those of {methods[0]}, with its 95% interval.",
            ["search", "method", "solved", "mean %", "interval"],
            [.. rows]
        );
    }

    private static string Conclude(IReadOnlyList<Experiment> experiments, string[] methods)
    {
        List<string> reversed = [];
        List<string> unsettled = [];
        foreach ((int k, string method) in methods.Index())
        {
            foreach (string rival in methods.Take(k))
            {
                Comparison[] all =
                [
                    .. experiments.Select(e => new Comparison(e.Results, method, rival, Measure.Iterations)),
                ];
                if (all.Any(c => c.High < 1) && all.Any(c => c.Low > 1))
                {
                    reversed.Add($"{method} and {rival}");
                }
                else if (all.Select(c => c.Mean.CompareTo(1)).Distinct().Count() > 1)
                {
                    unsettled.Add($"{method} and {rival}");
                }
            }
        }

        return reversed.Count > 0
                ? $"The ranking does not survive: the search clearly reverses {string.Join("; ", reversed)}."
            : unsettled.Count > 0
                ? $"The ranking does not survive: {string.Join("; ", unsettled)} change places, though not clearly both ways."
            : "The ranking survives: the methods come in the same order under every search.";
    }
}
