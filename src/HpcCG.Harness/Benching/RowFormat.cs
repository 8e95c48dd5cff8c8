using HpcCG.Harness.Input;

namespace HpcCG.Harness.Benching;

/// <summary>The columns of a results.csv. Each format adds some to the end of the one before.</summary>
/// <param name="version">The format.</param>
/// <param name="measures">The names of the problems' own measures.</param>
internal sealed class RowFormat(int version, string[] measures)
{
    private static readonly (int Since, string Heading, Func<RunResult, string> Cell)[] Standard =
    [
        (1, "id", r => CsvText.Shield(r.Case.Id)),
        (1, "n", r => Invariant($"{r.Case.N}")),
        (1, "start", r => r.Case.Start),
        (1, "method", r => CsvText.Shield(r.Method)),
        (1, "status", r => r.Status),
        (1, "converged", r => r.Converged ? "true" : "false"),
        (1, "iterations", r => Show(r.Iterations)),
        (1, "evaluations", r => Show(r.Evaluations)),
        (1, "passes", r => Show(r.Passes)),
        (1, "seconds", r => Show(r.Seconds)),
        (1, "value", r => Show(r.Value)),
        (1, "gradient_norm", r => Show(r.GradientNorm)),
        (1, "restarts", r => Show(r.Restarts)),
        (1, "note", r => CsvText.Shield(r.Note)),
        (2, "resets", r => Show(r.Resets)),
        (3, "gradients", r => Show(r.Gradients)),
        (3, "curvatures", r => Show(r.Curvatures)),
    ];

    private readonly (int Since, string Heading, Func<RunResult, string> Cell)[] columns =
    [
        .. Standard.Concat(measures.Select(ColumnOf)).Where(column => column.Since <= version),
    ];

    public string Header => CsvText.Line(columns.Select(column => column.Heading));

    public string Row(RunResult run) => CsvText.Line(columns.Select(column => column.Cell(run)));

    private static (int Since, string Heading, Func<RunResult, string> Cell) ColumnOf(string measure) =>
        (
            3,
            ResultColumns.MeasurePrefix + measure,
            r => Show(r.Measures.TryGetValue(measure, out double value) ? value : null)
        );

    private static string Show(double? number) => number is { } value ? Numbers.Format(value) : "";
}
