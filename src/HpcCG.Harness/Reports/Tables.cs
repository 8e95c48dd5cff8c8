using HpcCG.Harness.Benching;

namespace HpcCG.Harness.Reports;

/// <summary>The tables of a comparison.</summary>
internal static class Tables
{
    public const string Absent = "–";

    public static ReportTable Summary(IReadOnlyList<RunResult> results, Measure[] measures)
    {
        Totals totals = new(results);
        int cases = results.Select(run => run.Case).Distinct().Count();
        string Solved(string method) =>
            results.Count(run => run.Method == method) is var ran && ran < cases
                ? $"{totals.Solved(method)} of {ran} ({cases - ran} not run)"
                : $"{totals.Solved(method)} of {cases}";
        string[] Row(string method) =>
            [
                method,
                Solved(method),
                .. measures.SelectMany(m =>
                    new[]
                    {
                        Show(totals.Of(method, m), m),
                        Percent(
                            totals.Of(method, m)
                                / totals.Methods.Select(other => totals.Of(other, m)).FirstOrDefault(t => t is not null)
                        ),
                    }
                ),
            ];
        return new(
            "summary",
            "Summary",
            $"Solved counts the runs that met the tolerance. The totals are over the {totals.CommonCount} cases that every method solved, so a few long runs can decide them. Each % is of the first method that has the measure.",
            ["method", "solved", .. measures.SelectMany(m => new[] { m.Name, "%" })],
            [.. totals.Methods.Select(Row)]
        );
    }

    public static ReportTable Ratios(IReadOnlyList<RunResult> results, Measure[] measures)
    {
        string[] methods = [.. results.Select(run => run.Method).Distinct()];
        IEnumerable<string[]> rows =
            from method in methods.Skip(1)
            from measure in measures
            let c = new Comparison(results, method, methods[0], measure)
            select new[] { method, measure.Name, Percent(c.Mean), c.Interval, $"{c.Wins}", $"{c.Ties}", $"{c.Losses}" };
        return new(
            "ratios",
            $"Against {methods.FirstOrDefault()}",
            "The geometric mean of the ratio of costs on the cases that both solved, with its 95% interval. An interval that holds 100 shows no difference. A win is a case that the method solved more cheaply, or alone. Times within a tenth are ties.",
            ["method", "measure", "mean %", "interval", "wins", "ties", "losses"],
            [.. rows]
        );
    }

    public static ReportTable Settings(IEnumerable<UsedSettings> used) =>
        new(
            "settings",
            "Settings used",
            "The line search, the first step that it tries, and the restart rule, with defaults filled in. The default method has a row for each method that it ended as.",
            ["method", "line search", "first step", "restart"],
            [
                .. used.Select(u =>
                    new[]
                    {
                        u.Method == "auto" ? $"auto as {u.EndedAs}" : u.Method,
                        u.LineSearch.Replace(",", ", "),
                        u.FirstStep,
                        u.Restart,
                    }
                ),
            ]
        );

    public static ReportTable EveryRun(IReadOnlyList<RunResult> results)
    {
        (string Heading, Func<RunResult, string> Cell)[] columns =
        [
            ("problem", r => r.Case.Id),
            ("n", r => Invariant($"{r.Case.N}")),
            ("start", r => r.Case.Start),
            ("method", r => r.Method),
            ("solved", r => r.Converged ? "yes" : "no"),
            ("status", r => $"{r.Status} {r.Note}".Trim()),
            ("iterations", r => Invariant($"{r.Iterations}")),
            ("evaluations", r => Invariant($"{r.Evaluations}")),
            ("gradients", r => Invariant($"{r.Gradients}")),
            ("curvatures", r => Invariant($"{r.Curvatures}")),
            ("restarts", r => Invariant($"{r.Restarts - (r.Resets ?? 0)}")),
            ("resets", r => Invariant($"{r.Resets}")),
            ("seconds", r => Invariant($"{r.Seconds:0.00e+0}")),
            ("f", r => Invariant($"{r.Value:g7}")),
            ("gradient", r => Invariant($"{r.GradientNorm:0.0e+0}")),
            .. OwnMeasures
                .NamesIn(results)
                .Select(name => (name, (Func<RunResult, string>)(r => OwnMeasures.Cell(r, name)))),
        ];
        columns = [.. columns.Where(column => results.Any(run => column.Cell(run).Length > 0))];
        IEnumerable<RunResult> ordered = results.GroupBy(run => run.Case).SelectMany(same => same);
        return new(
            "runs",
            "Every run",
            "n is the number of variables. Solved says whether the run met the tolerance, and status is how its solver ended. Evaluations are values of f, the start included, and gradients are those that took the gradient too. Curvatures are searches that took their first step from higher derivatives. Restarts include the resets where those were not recorded apart. Seconds are those of the fastest repeat. f and the norm of the gradient are at the returned point. Passes, in the summary, are sweeps over the variables.",
            [.. columns.Select(c => c.Heading)],
            [.. ordered.Select(run => columns.Select(c => c.Cell(run)).ToArray())]
        );
    }

    public static string Percent(double? ratio) =>
        ratio is { } value && double.IsFinite(value) ? Invariant($"{100 * value:F1}") : Absent;

    private static string Show(double? total, Measure measure) =>
        total is null ? Absent
        : measure == Measure.Seconds ? Invariant($"{total:G3}")
        : Invariant($"{total:0.##}");
}

/// <summary>Sums over the cases that every method solved, as papers give them.</summary>
internal sealed class Totals
{
    private readonly ILookup<string, RunResult> solved;
    private readonly HashSet<BenchCase> common;

    public Totals(IReadOnlyList<RunResult> results)
    {
        Methods = [.. results.Select(run => run.Method).Distinct()];
        solved = results.Where(run => run.Converged).ToLookup(run => run.Method);
        common =
        [
            .. results
                .Where(run => run.Converged)
                .CountBy(run => run.Case)
                .Where(count => count.Value == Methods.Length)
                .Select(count => count.Key),
        ];
    }

    public string[] Methods { get; }

    public int CommonCount => common.Count;

    public int Solved(string method) => solved[method].Count();

    public double? Of(string method, Measure measure) =>
        common.Count == 0
            ? null
            : solved[method]
                .Where(run => common.Contains(run.Case))
                .Aggregate((double?)0, (total, run) => total + measure.Of(run));
}
