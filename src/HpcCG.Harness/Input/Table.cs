using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace HpcCG.Harness.Input;

/// <summary>A CSV file with a header. Its delimiter, and any title above the header, are found by looking for the header.</summary>
internal sealed partial class Table
{
    private const int MostTitleLines = 50;
    private const string Spaces = " ";

    private readonly string[] header;
    private readonly Dictionary<Column, int> indices = [];
    private string[] repeatedHeader = [];
    private (bool HasPoints, bool HasCommas)? decimalMarks;

    public Table(string source, string delimiter, string[] headings)
    {
        Source = source;
        Delimiter = delimiter;
        Headings = headings;
        header = [.. headings.Select(Column.Normalise)];
    }

    public string Source { get; }

    public string Delimiter { get; }

    public string[] Headings { get; }

    /// <summary>The fields of the line above the header, which may name groups of columns.</summary>
    public string[] Above { get; private set; } = [];

    public List<Row> Rows { get; } = [];

    /// <summary>What was passed over or assumed in reading it.</summary>
    public List<string> Warnings { get; init; } = [];

    public static Table Parse(string source, string text, params Column[] required) =>
        TryParse(source, text, required) ?? throw NoHeader(source, required);

    public static InputException NoHeader(string source, params Column[] required)
    {
        string names = string.Join(" and ", required.Select(column => $"'{column.Name}'"));
        return new($"{source}: found no header row with the columns {names}.");
    }

    /// <summary>Spaces are tried last, since a title has them too.</summary>
    public static Table? TryParse(string source, string text, params Column[] required) =>
        Find(source, text, required, [",", ";", "\t", "|"]) ?? Find(source, text, required, [Spaces]);

    public bool Has(Column column) => IndexOf(column) >= 0;

    public int IndexOf(Column column)
    {
        if (!indices.TryGetValue(column, out int index))
        {
            index = column.IndexIn(header);
            indices[column] = index;
        }

        return index < 0 || Array.LastIndexOf(header, header[index]) == index
            ? index
            : throw new InputException($"{Source}: the header has two '{column.Name}' columns.");
    }

    /// <summary>Refuses a field that has no heading, as happens when a delimiter is not quoted.</summary>
    public void RequireWidth(int width)
    {
        foreach (Row row in Rows.Where(row => row.Fields.Skip(width).Any(field => field.Length > 0)))
        {
            throw row.Fault(
                $"there are {row.Fields.Length} fields under a header of {width}. Put quotation marks round a field that contains '{Delimiter}'"
            );
        }
    }

    /// <summary>Checks that every field has a heading, and warns of each column that is none of these.</summary>
    public void Expect(Column[] known, params IEnumerable<int> alsoUsed)
    {
        int width = Array.FindLastIndex(Headings, heading => heading.Length > 0) + 1;
        RequireWidth(width);
        IEnumerable<int> unused = Enumerable.Range(0, width).Except(known.Select(IndexOf)).Except(alsoUsed);
        string[] names =
        [
            .. unused
                .Where(index => Rows.Any(row => row[index].Length > 0))
                .Select(index => Headings[index].Length > 0 ? $"'{Headings[index]}'" : $"number {index + 1}"),
        ];
        if (names.Length > 0)
        {
            string which = names is [var only] ? $"column {only} is" : $"columns {string.Join(", ", names)} are";
            Warnings.Add($"{Source}: the {which} not used.");
        }
    }

    /// <summary>A number. One like 1,250 is read only where the rest of the file shows that its mark is the decimal one.</summary>
    public double? TryReal(string text)
    {
        if (Numbers.LooksGrouped(text))
        {
            (bool hasPoints, bool hasCommas) = decimalMarks ??= (UsesDecimal('.'), UsesDecimal(','));
            bool isDecimal = text.Contains(',') ? !hasPoints && (hasCommas || Delimiter == ";") : !hasCommas;
            if (!isDecimal)
            {
                throw Numbers.Ambiguous(text);
            }
        }

        return Numbers.TryReal(text, hasDecimalCommas: true);
    }

    /// <summary>A number of variables. It is whole, so 1,000 is a thousand, unless the file could have written 1 that way.</summary>
    public int Size(string text)
    {
        if (!Numbers.LooksGrouped(text))
        {
            return Numbers.Count(text, "n");
        }

        (bool hasPoints, bool hasCommas) = decimalMarks ??= (UsesDecimal('.'), UsesDecimal(','));
        bool mayBeDecimal = text.Contains(',') ? hasCommas : hasPoints || !hasCommas;
        bool isWholeAsDecimal = text.Count(char.IsPunctuation) == 1 && text.EndsWith("000", StringComparison.Ordinal);
        return Numbers.Count(mayBeDecimal && isWholeAsDecimal ? text : text.Replace(",", "").Replace(".", ""), "n");
    }

    /// <summary>A table whose problems are under a heading that is not known: the first column of names beside numbers.</summary>
    public static Table? TryParseByNames(string source, string text, Column[] others)
    {
        string[] lines = text.Split('\n', MostTitleLines + 1);
        foreach (string delimiter in (string[])["\t", ";", ",", "|", Spaces])
        {
            string[][] fields = [.. lines.Take(MostTitleLines).Select(line => FieldsOf(line, delimiter))];
            if (NameColumn.Find(fields, others) is (int line, int column))
            {
                string[] headings = [.. fields[line].Select((heading, k) => k == column ? Column.Id.Name : heading)];
                Table table = new(source, delimiter, headings) { repeatedHeader = fields[line] };
                table.Warnings.Add($"{source}: the column '{fields[line][column]}' is taken to name the problems.");
                return table.ReadBelow(lines, line);
            }
        }

        return null;
    }

    private static Table? Find(string source, string text, Column[] required, string[] delimiters)
    {
        string[] lines = text.Split('\n', MostTitleLines + 1);
        for (int line = 0; line < Math.Min(lines.Length, MostTitleLines); line++)
        {
            foreach (string delimiter in delimiters)
            {
                Table table = new(source, delimiter, FieldsOf(lines[line], delimiter));
                if (table.IsHeader(required))
                {
                    return table.ReadBelow(lines, line);
                }
            }
        }

        return null;
    }

    private static string[] FieldsOf(string line, string delimiter) =>
        [.. Records(line, delimiter, _ => { }).SelectMany(record => record.Fields)];

    private static IEnumerable<(int Line, string[] Fields)> Records(
        string text,
        string delimiter,
        Action<int> onBadQuotes
    )
    {
        int line = 1;
        CsvConfiguration configuration = new(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter == Spaces ? "\t" : delimiter,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = _ => onBadQuotes(line),
        };
        string delimited = delimiter == Spaces ? InnerSpaces().Replace(text, "\t") : text;
        using CsvParser parser = new(new StringReader(delimited), configuration);
        for (; parser.Read(); line = parser.RawRow + 1)
        {
            yield return (line, [.. parser.Record!.Select(field => field.Replace('\u00a0', ' ').Trim())]);
        }
    }

    [GeneratedRegex(@"(?<=\S) +(?=\S)")]
    private static partial Regex InnerSpaces();

    private bool IsHeader(Column[] required) => required.All(column => column.IndexIn(header) >= 0);

    private bool UsesDecimal(char mark) =>
        Rows.SelectMany(row => row.Fields)
            .Any(field =>
                field.Contains(mark)
                && !Numbers.LooksGrouped(field)
                && Numbers.TryReal(field, hasDecimalCommas: true) is not null
            );

    private Table ReadBelow(string[] lines, int line)
    {
        Above = FieldsOf(lines.Take(line).LastOrDefault(text => text.Length > 0, ""), Delimiter);
        ReadRows(string.Join('\n', lines[(line + 1)..]), headerLine: line + 1);
        return this;
    }

    private void ReadRows(string text, int headerLine)
    {
        void Refuse(int line) => throw new Row(this, headerLine + line, []).Fault("a quotation mark is out of place");
        foreach ((int line, string[] fields) in Records(text, Delimiter, Refuse))
        {
            Row row = new(this, headerLine + line, fields);
            int filled = fields.Count(field => field.Length > 0);
            if (
                filled == 0
                || fields.Select(Column.Normalise).SequenceEqual(header)
                || fields.SequenceEqual(repeatedHeader)
            )
            {
                continue;
            }

            // "#1" numbers a problem.
            bool isComment = fields[0].StartsWith('#') && fields[0] is not ['#', >= '0' and <= '9', ..];
            if (!isComment)
            {
                Rows.Add(row);
            }
            else if (filled > 1)
            {
                row.Warn($"'{fields[0]}' begins a comment, so the row is skipped");
            }
        }
    }
}
