using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;

namespace HpcCG.Harness;

/// <summary>Reads and writes results. Use a <see cref="ResultsReader"/> to learn what was passed over.</summary>
public static class ResultsFile
{
    internal const string Header = HeaderOfFormat1 + ",resets";

    internal const string HeaderOfFormat1 =
        "id,n,start,method,status,converged,iterations,evaluations,passes,seconds,value,gradient_norm,restarts,note";

    /// <summary>A file with at least a problem, a method and one measure. Without a column that says, a run is solved if it has its measures.</summary>
    /// <exception cref="InputException">The file cannot be read, or a row is wrong or ambiguous.</exception>
    public static IReadOnlyList<RunResult> Read(string path) => Parse(path, TextFile.Read(path));

    /// <inheritdoc cref="ResultsReader.Merge"/>
    public static IReadOnlyList<RunResult> Merge(IEnumerable<string> paths) => new ResultsReader().Merge(paths);

    internal static RunResult[] Parse(string source, string text) =>
        [.. new ResultRows(source, text, new OutcomeWords([], [])).Read().Select(entry => entry.Result)];

    internal static string FormatRow(RunResult r, string header = Header)
    {
        static string Show(double? number) => number is { } value ? Numbers.Format(value) : "";
        double?[] numbers = [r.Iterations, r.Evaluations, r.Passes, r.Seconds, r.Value, r.GradientNorm, r.Restarts];
        string[] fields =
        [
            CsvText.Shield(r.Case.Id),
            Invariant($"{r.Case.N}"),
            r.Case.Start,
            CsvText.Shield(r.Method),
            r.Status,
            r.Converged ? "true" : "false",
            .. numbers.Select(Show),
            CsvText.Shield(r.Note),
            Show(r.Resets),
        ];
        return CsvText.Line(fields.Take(header.Split(',').Length));
    }
}
