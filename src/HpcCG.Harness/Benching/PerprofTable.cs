using HpcCG.Harness.Input;
using static HpcCG.Harness.Benching.ResultColumns;

namespace HpcCG.Harness.Benching;

/// <summary>The files of perprof-py: one method's runs, each a name, an ending and a time, under options between two lines of dashes.</summary>
internal static class PerprofTable
{
    /// <summary>Null if the text is of another kind.</summary>
    public static Table? TryRead(string source, string[] lines)
    {
        int end = lines[0].Trim() == "---" ? Array.FindIndex(lines, 1, line => line.Trim() == "---") + 1 : 0;
        Dictionary<string, string> options = OptionsIn(lines[..end]);
        (int Line, string[] Fields)[] rows =
        [
            .. lines
                .Index()
                .Skip(end)
                .Select(line =>
                    (Line: line.Index + 1, Fields: line.Item.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
                )
                .Where(row => row.Fields is [not ['#', ..], ..]),
        ];
        bool isPlain = rows.Length > 0 && rows.All(row => row.Fields is [_, "c" or "d", _, ..]);
        if (!isPlain && !options.ContainsKey("algname") && !options.ContainsKey("success"))
        {
            return null;
        }

        string method =
            options.GetValueOrDefault("algname")
            ?? (
                lines[0].StartsWith("#Name ", StringComparison.Ordinal)
                    ? lines[0]["#Name ".Length..].Trim()
                    : Path.GetFileNameWithoutExtension(source)
            );
        Table table = new(
            source,
            " ",
            [Column.Id.Name, Method.Name, Status.Name, Converged.Name, Seconds.Name, Value.Name]
        );
        table.Rows.AddRange(rows.Select(row => Convert(new Row(table, row.Line, row.Fields), method, options)));
        return table;
    }

    private static Dictionary<string, string> OptionsIn(string[] lines) =>
        lines
            .Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries))
            .Where(pair => pair.Length == 2)
            .GroupBy(pair => pair[0])
            .ToDictionary(same => same.Key, same => same.Last()[1].Trim('"', '\'', '[', ']'));

    private static Row Convert(Row row, string method, Dictionary<string, string> options)
    {
        string Field(string key, int usual) =>
            row[row.Locate(() => options.TryGetValue(key, out string? place) ? Numbers.Count(place, key) : usual) - 1];
        string ending = Field("col_exit", 2);
        if (Field("col_time", 3).Length == 0)
        {
            throw row.Fault("a row needs a name, an ending and a time");
        }

        bool isSolved = options
            .GetValueOrDefault("success", "c")
            .Split(',')
            .Select(word => word.Trim(' ', '"', '\''))
            .Contains(ending);
        return row with
        {
            Fields = [Field("col_name", 1), method, ending, $"{isSolved}", Field("col_time", 3), Field("col_fval", 4)],
        };
    }
}
