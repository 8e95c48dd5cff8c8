using CsvHelper;
using HpcCG.Harness.Input;

namespace HpcCG.Harness;

/// <summary>Reads and writes results. Columns are found by name, so a file with more or fewer of them still opens.</summary>
public static class ResultsFile
{
    internal const string Header =
        "id,n,start,method,status,converged,iterations,evaluations,passes,seconds,value,gradient_norm,restarts,note";

    private static readonly Column Method = new("method", "solver", "algorithm");
    private static readonly Column Status = new("status");
    private static readonly Column Converged = new("converged", "solved", "success");
    private static readonly Column Iterations = new("iterations", "iteration", "iters", "iter", "nit", "noi");
    private static readonly Column Evaluations = new(
        "evaluations",
        "evaluation",
        "evals",
        "nfev",
        "nfe",
        "nof",
        "function evaluations"
    );
    private static readonly Column Passes = new("passes");
    private static readonly Column Seconds = new("seconds", "time", "time (s)", "cpu", "cpu time", "secs");
    private static readonly Column Value = new("value");
    private static readonly Column GradientNorm = new("gradient_norm");
    private static readonly Column Restarts = new("restarts");
    private static readonly Column Note = new("note");
    private static readonly string[] Yes =
    [
        "true",
        "1",
        "yes",
        "y",
        "t",
        "converged",
        "solved",
        "success",
        "ok",
        "optimal",
        "wahr",
        "vrai",
        "verdadero",
    ];
    private static readonly string[] No = ["false", "0", "no", "n", "falsch", "faux", "falso", .. Missing];

    private static string[] Missing =>
        ["", "f", "fail", "failed", "failure", "nan", "na", "inf", "infinity", "null", "none"];

    /// <summary>A file with at least a problem, a method and one measure. Without a column that says, a run is solved if it has a measure.</summary>
    /// <exception cref="InputException">The file cannot be read, or a row is wrong or ambiguous.</exception>
    public static IReadOnlyList<RunResult> Read(string path) =>
        [.. Parse(path, TextFile.Read(path)).Select(entry => entry.Result)];

    /// <summary>
    /// Several files as one. A row without a size or start joins the one case that it can mean. A method that two files
    /// both ran on the same case is told apart by the later file's name.
    /// </summary>
    public static IReadOnlyList<RunResult> Merge(IEnumerable<string> paths)
    {
        (Row Row, RunResult Result)[][] files =
        [
            .. paths.DistinctBy(Path.GetFullPath).Select(path => Parse(path, TextFile.Read(path))),
        ];
        ILookup<string, BenchCase> known = files
            .SelectMany(file => file)
            .Select(entry => entry.Result.Case)
            .Distinct()
            .ToLookup(c => c.Id);
        List<RunResult> merged = [];
        HashSet<(BenchCase, string)> taken = [];
        foreach ((Row Row, RunResult Result)[] file in files)
        {
            RunResult[] results =
            [
                .. file.Select(entry => entry.Result with { Case = Complete(entry.Row, entry.Result.Case, known) }),
            ];
            HashSet<string> clashing =
            [
                .. results
                    .Where(result => taken.Contains((result.Case, result.Method)))
                    .Select(result => result.Method),
            ];
            foreach ((Row row, RunResult result) in file.Select(entry => entry.Row).Zip(results))
            {
                merged.Add(
                    clashing.Contains(result.Method)
                        ? result with
                        {
                            Method = $"{result.Method} ({row.Table.Source})",
                        }
                        : result
                );
                if (!taken.Add((result.Case, merged[^1].Method)))
                {
                    throw row.Fault(
                        $"{result.Method} on {result.Case.Id} is there twice. Add a column n or start that tells the runs apart"
                    );
                }
            }
        }

        return merged.Count > 0 ? merged : throw new InputException("There are no results in the files.");
    }

    internal static (Row Row, RunResult Result)[] Parse(string source, string text)
    {
        var table = Table.Parse(source, text, Column.Id, Method);
        return table.Has(Iterations) || table.Has(Evaluations) || table.Has(Seconds) || table.Has(Passes)
            ? [.. table.Rows.Select(row => (row, row.Locate(() => ReadRow(row))))]
            : throw new InputException($"{source}: it needs a column of iterations, evaluations or seconds.");
    }

    internal static string FormatRow(RunResult r)
    {
        using StringWriter text = new();
        using CsvWriter csv = new(text, CultureInfo.InvariantCulture);
        double?[] numbers = [r.Iterations, r.Evaluations, r.Passes, r.Seconds, r.Value, r.GradientNorm, r.Restarts];
        string[] fields =
        [
            Shield(r.Case.Id),
            Invariant($"{r.Case.N}"),
            r.Case.Start,
            Shield(r.Method),
            r.Status,
            r.Converged ? "true" : "false",
            .. numbers.Select(number => number is { } value ? Numbers.Format(value) : ""),
            Shield(r.Note),
        ];
        foreach (var item in fields)
        {
            csv.WriteField(item);
        }

        csv.Flush();
        return text + "\n";
    }

    // A spreadsheet would run a name that starts like a formula.
    private static string Shield(string name) => (LooksLikeFormula(name) ? "'" : "") + name.ReplaceLineEndings(" ");

    private static string Unshield(string field) =>
        field.StartsWith('\'') && LooksLikeFormula(field[1..]) ? field[1..] : field;

    private static bool LooksLikeFormula(string text) => text.TrimStart() is ['=' or '+' or '-' or '@' or '\'', ..];

    private static BenchCase Complete(Row row, BenchCase partial, ILookup<string, BenchCase> known)
    {
        if (partial.N is not null && partial.Start.Length > 0)
        {
            return partial;
        }

        BenchCase[] fuller = [.. known[partial.Id].Where(other => other != partial && Refines(other, partial))];
        return fuller.Where(c => !fuller.Any(other => other != c && Refines(other, c))).ToArray() switch
        {
            [] => partial,
            [var only] => only,
            _ => throw row.Fault(
                $"the other results have {partial.Id} at several sizes or starts. Add the columns n and start to say which this is"
            ),
        };

        static bool Refines(BenchCase full, BenchCase part) =>
            (part.N is null || part.N == full.N) && (part.Start.Length == 0 || part.Start == full.Start);
    }

    private static RunResult ReadRow(Row row)
    {
        if (row[Column.Id].Length == 0 || row[Method].Length == 0)
        {
            throw new InputException("the problem or the method is missing");
        }

        string id = Unshield(row[Column.Id]);
        BenchCase which = new(
            Catalog.Find(id)?.Info.Id ?? id,
            row[Column.N].Length == 0 ? null : Numbers.Count(row[Column.N], "n"),
            ReadStart(row)
        );
        RunResult result = new(which, Unshield(row[Method]), row[Status], Converged: false)
        {
            Iterations = ReadMeasure(row, Iterations, isCount: true),
            Evaluations = ReadMeasure(row, Evaluations, isCount: true),
            Passes = ReadMeasure(row, Passes, isCount: true),
            Seconds = ReadMeasure(row, Seconds, isCount: false),
            Restarts = ReadMeasure(row, Restarts, isCount: true),
            Value = Numbers.TryReal(row[Value], hasDecimalCommas: true),
            GradientNorm = Numbers.TryReal(row[GradientNorm], hasDecimalCommas: true),
            Note = Unshield(row[Note]),
        };
        return result with
        {
            Converged =
                IsSolved(row)
                && (result.Iterations ?? result.Evaluations ?? result.Seconds ?? result.Passes) is not null,
        };
    }

    // Results from elsewhere may describe a start in words of their own.
    private static string ReadStart(Row row) =>
        row[Column.Start].Length > 0
        && row[Column.Start].All(c => !char.IsLetter(c) || c is 'e' or 'E')
        && row[Column.Start].IndexOfAny(['(', '/']) < 0
            ? Starts.Normalise(row[Column.Start], row.HasDecimalCommas)
            : row[Column.Start].ToLowerInvariant();

    private static bool IsSolved(Row row)
    {
        if (row.Table.Has(Converged))
        {
            string answer = Column.Normalise(row[Converged]);
            return Yes.Contains(answer)
                || (
                    No.Contains(answer)
                        ? false
                        : throw new InputException($"'{row[Converged]}' is neither true nor false")
                );
        }

        return row[Status].Length > 0 && row[Status].All(c => char.IsDigit(c) || c == '-')
            ? throw new InputException(
                $"the status '{row[Status]}' is ambiguous, as solvers number their endings differently. Add a column 'converged' of true and false"
            )
            : !row.Table.Has(Status) || Yes.Contains(Column.Normalise(row[Status]));
    }

    private static double? ReadMeasure(Row row, Column column, bool isCount)
    {
        string text = row[column];
        if (text.Length == 0 || (!char.IsDigit(text[0]) && Missing.Contains(Column.Normalise(text))))
        {
            return null;
        }

        double? value =
            isCount && Numbers.LooksGrouped(text)
                ? throw Numbers.Ambiguous(text)
                : Numbers.TryReal(text, row.HasDecimalCommas);
        return value is >= 0 and < double.PositiveInfinity
            ? value
            : throw new InputException(
                $"{column.Name} must be a number that is not negative, or empty for a failure, but is '{text}'"
            );
    }
}
