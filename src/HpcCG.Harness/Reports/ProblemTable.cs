namespace HpcCG.Harness.Reports;

/// <summary>The table that papers print: a row for each case, a group of columns for each method, and the best in bold.</summary>
internal static class ProblemTable
{
    /// <summary>As many as fit across a page.</summary>
    private const int MethodsInATable = 4;

    public static IEnumerable<ReportTable> Of(IReadOnlyList<RunResult> results, Measure[] measures)
    {
        IGrouping<BenchCase, RunResult>[] cases = [.. results.GroupBy(run => run.Case)];
        return results
            .Select(run => run.Method)
            .Distinct()
            .Chunk(MethodsInATable)
            .Select((methods, part) => Build(cases, methods, measures, part));
    }

    private static ReportTable Build(
        IGrouping<BenchCase, RunResult>[] cases,
        string[] methods,
        Measure[] measures,
        int part
    )
    {
        bool hasStarts = cases.Any(runs => runs.Key.Start is not ("" or Starts.Standard));
        string[] keys = hasStarts ? ["problem", "n", "start"] : ["problem", "n"];
        string[] own = OwnMeasures.NamesIn(cases.SelectMany(runs => runs));
        List<string[]> rows = [];
        HashSet<(int, int)> best = [];
        foreach (IGrouping<BenchCase, RunResult> runs in cases)
        {
            List<string> cells =
            [
                .. new[] { runs.Key.Id, Invariant($"{runs.Key.N}"), runs.Key.Start }.Take(keys.Length),
            ];
            foreach (RunResult? run in methods.Select(method => runs.FirstOrDefault(run => run.Method == method)))
            {
                foreach (Measure measure in measures)
                {
                    double? least = runs.Where(other => other.Converged).Min(measure.Of);
                    if (run is { Converged: true } && least is not null && measure.Of(run) == least)
                    {
                        best.Add((rows.Count, cells.Count));
                    }

                    cells.Add(Cell(run, measure));
                }

                cells.AddRange(own.Select(name => OwnMeasures.Cell(run, name)));
            }

            rows.Add([.. cells]);
        }

        return new ReportTable(
            part == 0 ? "problems" : $"problems-{part + 1}",
            part == 0 ? "By problem" : $"By problem, part {part + 1}",
            $"Iterations (it), evaluations (ev){(measures.Contains(Measure.Gradients) ? ", gradients (gr)" : "")} and milliseconds (ms). The least of all methods is in bold, F is a failure, and a dash was not recorded.",
            [.. keys, .. methods.SelectMany(_ => measures.Select(Abbreviate).Concat(own))],
            rows
        )
        {
            Groups = [("", keys.Length), .. methods.Select(method => (method, measures.Length + own.Length))],
            Best = best,
        };
    }

    private static string Abbreviate(Measure measure) =>
        measure == Measure.Seconds ? "ms"
        : measure == Measure.Passes ? "passes"
        : measure.Name[..2];

    private static string Cell(RunResult? run, Measure measure) =>
        run is { Converged: false } ? "F"
        : run is null || measure.Of(run) is not { } cost ? Tables.Absent
        : measure != Measure.Seconds ? Invariant($"{cost:0.##}")
        : cost >= 0.1 ? Invariant($"{1000 * cost:F0}")
        : Invariant($"{1000 * cost:G3}");
}
