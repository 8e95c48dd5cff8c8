namespace HpcCG.Harness.Reports;

/// <summary>The figures by which problems judge their own answers, such as PSNR.</summary>
internal static class OwnMeasures
{
    public static string[] NamesIn(IEnumerable<RunResult> results) =>
        [.. results.SelectMany(run => run.Measures.Keys).Distinct()];

    public static string Cell(RunResult? run, string name) => Mean(run is null ? [] : [run], name);

    public static ReportTable Table(IReadOnlyList<RunResult> results)
    {
        string[] names = NamesIn(results);
        IEnumerable<string[]> rows =
            from run in results
            where run.Measures.Count > 0
            group run by (run.Case.Id, run.Case.N, run.Method) into runs
            select (string[])
                [runs.Key.Id, Invariant($"{runs.Key.N}"), runs.Key.Method, .. names.Select(name => Mean(runs, name))];
        return new ReportTable(
            "measures",
            "Quality of the answers",
            "Each problem's own measures at the returned point, solved or not. Over several starts, the mean.",
            ["problem", "n", "method", .. names],
            [.. rows]
        );
    }

    private static string Mean(IEnumerable<RunResult> runs, string name) =>
        runs.Average(run => run.Measures.TryGetValue(name, out double value) ? value : (double?)null) is { } mean
            ? Invariant($"{mean:g4}")
            : Tables.Absent;
}
