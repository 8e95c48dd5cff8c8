using HpcCG.Harness.Input;
using static HpcCG.Harness.Benching.ResultColumns;

namespace HpcCG.Harness.Benching;

/// <summary>Finds the table in a file of results, whatever its format, and gives it one row for each run.</summary>
internal static class ResultTables
{
    public static Table Find(string source, string text)
    {
        string[] lines = text.Split('\n');
        if (PerprofTable.TryRead(source, lines) is { } perprof)
        {
            return perprof;
        }

        List<string> warnings = [];
        void Warn(string cause) => warnings.Add($"{source}, {cause}");
        string[][]? cells = LatexTable.TryRead(lines, Warn) ?? MarkdownTable.TryRead(lines, Warn);
        Table table = Delimited(source, cells is null ? text : string.Join('\n', cells.Select(WithTabs)));
        table.Warnings.AddRange(warnings);
        return table;
    }

    private static string WithTabs(string[] cells) =>
        cells.All(cell => cell.Length == 0)
            ? ""
            : string.Join('\t', cells.Select(cell => $"\"{cell.Replace("\"", "\"\"")}\""));

    private static Table Delimited(string source, string text)
    {
        Table table =
            Table.TryParse(source, text, Column.Id, Method)
            ?? Table.TryParse(source, text, Column.Id)
            ?? Table.TryParseByNames(source, text, [Column.N, Column.Start, Method, .. OfRun])
            ?? throw new InputException(
                $"{source}: found no header row with the columns 'id' and 'method', nor a column of names beside numbers. "
                    + "Results need a row of headings, and under it the problems by name with their counts or times."
            );
        return table.Has(Method) ? table : WideTable.Lengthen(table);
    }
}
