namespace HpcCG.Harness.Reports;

/// <summary>What lies behind a method's counts: how much of its work its formula did, and how it failed.</summary>
internal static class Behaviour
{
    /// <summary>Values further apart than this, relative to the larger of 1 and the lowest, are different minima.</summary>
    private const double DifferentValues = 1e-4;

    /// <summary>The share of all directions after the first that were counted. Null if that was not recorded.</summary>
    public static double? ShareOf(IEnumerable<RunResult> runs, Func<RunResult, double?> count)
    {
        RunResult[] counted = [.. runs.Where(run => run.Iterations > 1 && count(run) is not null)];
        return counted.Length == 0
            ? null
            : Math.Min(1, counted.Sum(count)!.Value / counted.Sum(run => run.Iterations!.Value - 1));
    }

    /// <summary>A sentence if most of the method's directions were not its own, and else null.</summary>
    public static string? HardlyUsed(IEnumerable<RunResult> results, string method)
    {
        RunResult[] runs = [.. results.Where(run => run.Method == method)];
        double? share = ShareOf(runs, run => run.Restarts);

        // One stalled run could make up most of the directions.
        bool isWidespread = runs.Average(run => ShareOf([run], one => one.Restarts)) > 1.0 / 3;
        return share > 0.5 && isWidespread
            ? Invariant(
                $"The formula of {method} was hardly used: {100 * share:F0}% of its directions were restarts or resets."
            )
            : null;
    }

    public static string FailuresOf(IEnumerable<RunResult> runs) =>
        string.Join(
            ", ",
            runs.Where(run => !run.Converged)
                .CountBy(run => run.Status.Length == 0 ? "unstated" : run.Status)
                .OrderByDescending(status => status.Value)
                .Select(status => $"{status.Key} {status.Value}")
        );

    public static ReportTable Table(IReadOnlyList<RunResult> results)
    {
        static string[] Row(IGrouping<string, RunResult> runs) =>
            [
                runs.Key,
                Tables.Percent(ShareOf(runs, run => run.Restarts)),
                Tables.Percent(ShareOf(runs, run => run.Restarts - run.Resets)),
                Tables.Percent(ShareOf(runs, run => run.Resets)),
                FailuresOf(runs) is { Length: > 0 } failures ? failures : "none",
            ];
        return new ReportTable(
            "behaviour",
            "Restarts and failures",
            "The percentage of directions after the first that were not the formula's own, over all runs. Restarts are asked for by the restart rule. Resets are forced by a direction that is uphill, not finite, or fails its search. Failures are counted by how the solver ended.",
            ["method", "together %", "restarts %", "resets %", "failures"],
            [.. results.GroupBy(run => run.Method).Select(Row)]
        );
    }

    public static ReportTable DifferentMinima(IReadOnlyList<RunResult> results)
    {
        IEnumerable<string[]> rows =
            from run in results
            where run.Converged && run.Value is not null
            group run by run.Case into runs
            let lowest = runs.MinBy(run => run.Value)!
            from run in runs
            where run.Value - lowest.Value > DifferentValues * Math.Max(1, Math.Abs(lowest.Value!.Value))
            select new[]
            {
                run.Case.Id,
                Invariant($"{run.Case.N}"),
                run.Case.Start,
                run.Method,
                Invariant($"{run.Value:g7}"),
                Invariant($"{lowest.Value:g7}"),
                lowest.Method,
            };
        return new ReportTable(
            "minima",
            "Different minima",
            "Runs that count as solved, but whose value f is above the lowest that another method found by over 1e-4 of it, or of 1. Their costs do not compare like with like.",
            ["problem", "n", "start", "method", "f", "lowest", "found by"],
            [.. rows]
        );
    }
}
