using HpcCG.Harness.Input;
using static HpcCG.Harness.Benching.ResultColumns;

namespace HpcCG.Harness.Benching;

/// <summary>Reads the runs in one table of results.</summary>
internal sealed class ResultRows
{
    private static readonly string[] FailureMarks =
    [
        "f",
        "fail",
        "fails",
        "failed",
        "failure",
        "inf",
        "infinity",
        "nc",
        "dnf",
    ];
    private static readonly string[] Blanks = ["", "nan", "na", "null", "none"];

    private readonly Table table;
    private readonly OutcomeWords words;
    private readonly (int Index, string Heading)[] ownMeasures;

    /// <summary>The measures that each method has on some row.</summary>
    private readonly HashSet<(string Method, Column Measure)> recorded;

    public ResultRows(string source, string text, OutcomeWords words)
    {
        this.words = words;
        table = ResultTables.Find(source, text);
        ownMeasures =
        [
            .. table.Headings.Index().Where(column => column.Item.StartsWith(MeasurePrefix, StringComparison.Ordinal)),
        ];
        table.Expect([.. OfCase, Method, .. OfRun], ownMeasures.Select(column => column.Index));
        if (!Measures.Any(table.Has))
        {
            throw new InputException($"{source}: it needs a column of iterations, evaluations or seconds.");
        }

        recorded =
        [
            .. from row in table.Rows
            from measure in Measures
            where row[measure].Any(char.IsDigit)
            select (row[Method], measure),
        ];
    }

    public IEnumerable<string> Warnings => table.Warnings;

    public (Row Row, RunResult Result)[] Read() =>
        [.. SummaryRows.Without(table).Select(row => (row, row.Locate(() => ReadRow(row))))];

    /// <summary>Results from elsewhere may describe a start in words of their own.</summary>
    private static string ReadStart(Row row)
    {
        string start = row[Column.Start];
        bool isNumeric =
            start.Length > 0
            && start.All(c => !char.IsLetter(c) || c is 'e' or 'E')
            && start.IndexOfAny(['(', '/']) < 0;
        return isNumeric ? Starts.Normalise(start, row.HasDecimalCommas) : start.ToLowerInvariant();
    }

    private static bool MarksFailure(string text) =>
        text.StartsWith('>') || text.StartsWith('≥') || FailureMarks.Contains(Column.Normalise(text));

    private static bool IsBlank(string text) => Blanks.Contains(Column.Normalise(text));

    private static double? ReadMeasure(Row row, Column column)
    {
        string text = row[column];
        if (IsBlank(text) || MarksFailure(text))
        {
            return null;
        }

        bool isCount = column != Seconds && column != Milliseconds;
        double? value = isCount && Numbers.LooksGrouped(text) ? throw Numbers.Ambiguous(text) : row.Table.TryReal(text);
        return value is >= 0 and < double.PositiveInfinity
            ? value
            : throw new InputException(
                $"{column.Name} must be a number that is not negative, or F for a failure, but is '{text}'"
            );
    }

    private static double? ReadReal(Row row, Column column)
    {
        double? value = row.Table.TryReal(row[column]);
        if (value is null && !IsBlank(row[column]) && !MarksFailure(row[column]))
        {
            row.Warn($"the {column.Name} '{row[column]}' is not a number, and is left out");
        }

        return value;
    }

    private RunResult ReadRow(Row row)
    {
        if (row[Column.Id].Length == 0 || row[Method].Length == 0)
        {
            throw new InputException("the problem or the method is missing");
        }

        string id = CsvText.Unshield(row[Column.Id]);
        int? n = row[Column.N].Length == 0 ? null : table.Size(row[Column.N]);

        // Our own files spell each id exactly, and a SIF file may share its name with a function of the catalogue.
        bool isOurs = table.Has(Passes) && table.Has(Converged);
        BenchCase which = new(isOurs ? id : Catalog.Find(id)?.Info.Id ?? id, n, ReadStart(row));
        return new RunResult(which, CsvText.Unshield(row[Method]), row[Status], IsSolved(row))
        {
            Iterations = ReadMeasure(row, Iterations),
            Evaluations = ReadMeasure(row, Evaluations),
            Gradients = ReadMeasure(row, ResultColumns.Gradients),
            Curvatures = ReadMeasure(row, Curvatures),
            Measures = ReadOwnMeasures(row),
            Passes = ReadMeasure(row, Passes),
            Seconds = ReadMeasure(row, Seconds) ?? (ReadMeasure(row, Milliseconds) / 1000),
            Restarts = ReadMeasure(row, Restarts),
            Resets = ReadMeasure(row, Resets),
            Value = ReadReal(row, Value),
            GradientNorm = ReadReal(row, GradientNorm),
            Note = CsvText.Unshield(row[Note]),
        };
    }

    private OrderedDictionary<string, double> ReadOwnMeasures(Row row)
    {
        OrderedDictionary<string, double> values = [];
        foreach ((int index, string heading) in ownMeasures.Where(column => row[column.Index].Length > 0))
        {
            values[heading[MeasurePrefix.Length..]] =
                table.TryReal(row[index]) ?? throw new InputException($"the {heading} '{row[index]}' is not a number");
        }

        return values;
    }

    private bool IsSolved(Row row)
    {
        bool? said = words.IsSolved(row);
        if (
            said == false
            || Measures.All(measure => IsBlank(row[measure]))
            || Measures.Any(measure => MarksFailure(row[measure]))
        )
        {
            return false;
        }

        Column? missing = Measures.FirstOrDefault(measure =>
            IsBlank(row[measure]) && recorded.Contains((row[Method], measure))
        );
        if (said is null && missing is not null)
        {
            row.Warn($"{row[Method]} has no {missing.Name} here as it has elsewhere, so the run counts as a failure");
        }

        return said ?? missing is null;
    }
}
