using CsvHelper;
using CsvHelper.Configuration;

namespace HpcCG.Harness.Input;

/// <summary>A column, and the other names that people give it.</summary>
internal sealed record Column(string Name, params string[] Aliases)
{
    public static readonly Column Id = new("id", "problem", "function", "name");
    public static readonly Column N = new("n", "dimension", "dim", "size");
    public static readonly Column Start = new("start", "x0");

    /// <summary>Its place in a header, by its own name if that is there; -1 if it is absent.</summary>
    public int IndexIn(string[] header) =>
        Aliases
            .Prepend(Name)
            .Select(name => Array.IndexOf(header, Normalise(name)))
            .FirstOrDefault(index => index >= 0, -1);

    public static string Normalise(string heading) =>
        string.Concat(heading.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}

/// <summary>A CSV file with a header. Its delimiter, and any title above the header, are found by looking for the header.</summary>
internal sealed class Table
{
    private const int MostTitleLines = 50;

    private readonly string[] header;
    private readonly Dictionary<Column, int> indices = [];

    private Table(string source, string delimiter, string[] header)
    {
        Source = source;
        Delimiter = delimiter;
        this.header = header;
    }

    public string Source { get; }

    public string Delimiter { get; }

    public List<Row> Rows { get; } = [];

    public static Table Parse(string source, string text, params Column[] required)
    {
        string[] lines = text.Split('\n', MostTitleLines + 1);
        for (int line = 0; line < Math.Min(lines.Length, MostTitleLines); line++)
        {
            foreach (string delimiter in new[] { ",", ";", "\t", "|" })
            {
                string[] header =
                [
                    .. Records(lines[line], delimiter, _ => { })
                        .SelectMany(record => record.Fields)
                        .Select(Column.Normalise),
                ];
                if (required.All(column => column.IndexIn(header) >= 0))
                {
                    Table table = new(source, delimiter, header);
                    table.ReadRows(string.Join('\n', lines[(line + 1)..]), headerLine: line + 1);
                    return table;
                }
            }
        }

        throw new InputException(
            $"{source}: found no header row with the columns {string.Join(" and ", required.Select(column => $"'{column.Name}'"))}."
        );
    }

    public bool Has(Column column) => IndexOf(column) >= 0;

    public int IndexOf(Column column)
    {
        if (!indices.TryGetValue(column, out int index))
        {
            indices[column] = index = column.IndexIn(header);
        }

        return index < 0 || Array.LastIndexOf(header, header[index]) == index
            ? index
            : throw new InputException($"{Source}: the header has two '{column.Name}' columns.");
    }

    private static IEnumerable<(int Line, string[] Fields)> Records(
        string text,
        string delimiter,
        Action<int> onBadQuotes
    )
    {
        int line = 1;
        CsvConfiguration configuration = new(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = _ => onBadQuotes(line),
        };
        using CsvParser parser = new(new StringReader(text), configuration);
        for (; parser.Read(); line = parser.RawRow + 1)
        {
            yield return (line, [.. parser.Record!.Select(field => field.Replace('\u00a0', ' ').Trim())]);
        }
    }

    private void ReadRows(string text, int headerLine)
    {
        int width = Array.FindLastIndex(header, heading => heading.Length > 0) + 1;
        foreach (
            (int line, string[] fields) in Records(
                text,
                Delimiter,
                line => throw new Row(this, headerLine + line, []).Fault("a quotation mark is out of place")
            )
        )
        {
            Row row = new(this, headerLine + line, fields);
            if (
                fields.All(field => field.Length == 0)
                || fields[0].StartsWith('#')
                || fields.Select(Column.Normalise).SequenceEqual(header)
            )
            {
                continue;
            }

            Rows.Add(
                fields.Skip(width).All(field => field.Length == 0)
                    ? row
                    : throw row.Fault(
                        $"there are {fields.Length} fields under a header of {width}. Put quotation marks round a field that contains '{Delimiter}'"
                    )
            );
        }
    }
}

internal readonly record struct Row(Table Table, int Line, string[] Fields)
{
    /// <summary>The field, or empty text if the column or the field is missing.</summary>
    public string this[Column column] =>
        Table.IndexOf(column) is >= 0 and var index && index < Fields.Length ? Fields[index] : "";

    /// <summary>Whether a comma in a field can only be a decimal one.</summary>
    public bool HasDecimalCommas => Table.Delimiter != ",";

    public InputException Fault(string cause) => new($"{Table.Source}, line {Line}: {cause.TrimEnd('.')}.");

    /// <summary>Runs a reader of fields, adding this row's place to any complaint.</summary>
    public T Locate<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException exception)
        {
            throw Fault(exception.Message);
        }
    }
}
