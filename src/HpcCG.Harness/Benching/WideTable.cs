using System.Text.RegularExpressions;
using HpcCG.Harness.Input;
using static HpcCG.Harness.Benching.ResultColumns;

namespace HpcCG.Harness.Benching;

/// <summary>Turns a table as papers print it, with a column or a group of columns for each method, into one row for each run.</summary>
internal static partial class WideTable
{
    private static readonly Column RowNumber = new("no", "nr", "number", "index", "row", "");

    public static Table Lengthen(Table wide)
    {
        Source[] sources = FindSources(wide);
        ILookup<bool, Column> isKnown = sources.SelectMany(source => source.Measures).ToLookup(OfRun.Contains);
        wide.Warnings.AddRange(
            isKnown[false]
                .Select(measure => $"{wide.Source}: the measure '{measure.Name}' is not known, and is not used.")
        );
        Column[] measures = [.. isKnown[true].Distinct()];
        string[] headings = [.. OfCase.Append(Method).Concat(measures).Select(column => column.Name)];
        Table table = new(wide.Source, wide.Delimiter, headings) { Warnings = wide.Warnings };
        string problem = "";
        foreach (Row row in wide.Rows)
        {
            if (sources.All(source => row[source.Index].Length == 0))
            {
                row.Warn($"'{row[Column.Id]}' has no results, and is skipped");
                continue;
            }
            // A paper names a problem once for all of its sizes.
            problem = row[Column.Id].Length > 0 || row[Column.N].Length == 0 ? row[Column.Id] : problem;
            foreach (IGrouping<string, Source> method in sources.GroupBy(source => source.Method))
            {
                IEnumerable<string> cells = measures.Select(measure => CellOf(row, method, measure));
                table.Rows.Add(
                    new Row(table, row.Line, [problem, row[Column.N], row[Column.Start], method.Key, .. cells])
                );
            }
        }

        return table;
    }

    private static string CellOf(Row row, IEnumerable<Source> method, Column measure)
    {
        Source[] found = [.. method.Where(source => source.Measures.Contains(measure))];
        if (found is not [var source])
        {
            return found is []
                ? ""
                : throw new InputException($"{row.Table.Source}: {found[0].Method} has two columns of {measure.Name}.");
        }

        // Several measures may share a cell, as in 12/30/0.5. A mark of failure stands for them all.
        string[] parts = row[source.Index].Split('/', StringSplitOptions.TrimEntries);
        bool hasNumbers = row[source.Index].Any(char.IsDigit) && !row[source.Index].StartsWith('>');
        bool isShared = source.Measures.Length > 1 && (hasNumbers || parts.Length == source.Measures.Length);
        return !isShared ? row[source.Index]
            : parts.Length == source.Measures.Length ? parts[Array.IndexOf(source.Measures, measure)]
            : throw row.Fault($"'{row[source.Index]}' should hold {source.Measures.Length} numbers");
    }

    private static Source[] FindSources(Table wide)
    {
        int[] keys = [.. OfCase.Select(wide.IndexOf)];
        if (
            wide.Rows is [var first, ..]
            && first[Column.Id].Length == 0
            && first.Fields.Any(field => MeasuresIn(field) is not null)
        )
        {
            // A table that runs over pages repeats its headings.
            wide.Rows.RemoveAll(row => row.Fields.SequenceEqual(first.Fields));
            return FromGroups(wide, wide.Headings, first.Fields, keys);
        }

        if (wide.Headings.Any(heading => MeasuresIn(heading) is not null))
        {
            bool isRepeated = wide
                .Headings.Where(heading => MeasuresIn(heading) is not null)
                .CountBy(heading => heading)
                .Any(count => count.Value > 1);
            wide.Rows.RemoveAll(row => row.Fields.SequenceEqual(wide.Above));
            return FromGroups(wide, isRepeated ? wide.Above : NameAfterFile(wide), wide.Headings, keys);
        }

        return FromHeadings(wide, keys);
    }

    /// <summary>Measures with no method are those of one method, as perprof-py keeps them.</summary>
    private static string[] NameAfterFile(Table wide)
    {
        string name = Path.GetFileNameWithoutExtension(wide.Source);
        wide.Warnings.Add($"{wide.Source}: no column names a method, so the runs are those of '{name}'.");
        return [.. wide.Headings.Select(_ => name)];
    }

    /// <summary>A method's name stands over the first column of its group.</summary>
    private static Source[] FromGroups(Table wide, string[] methods, string[] measures, int[] keys)
    {
        wide.RequireWidth(measures.Length);
        List<Source> sources = [];
        string method = "";
        foreach (int index in Enumerable.Range(0, measures.Length).Except(keys))
        {
            method = methods.ElementAtOrDefault(index) is { Length: > 0 } name ? name : method;
            if (MeasuresIn(measures[index]) is { } found)
            {
                sources.Add(
                    method.Length > 0
                        ? new Source(index, method, found)
                        : throw new InputException(
                            $"{wide.Source}: no method is named above the column '{measures[index]}'."
                        )
                );
            }
            else if (wide.Rows.Any(row => row[index].Length > 0))
            {
                wide.Warnings.Add($"{wide.Source}: the column '{$"{method} {measures[index]}".Trim()}' is not used.");
            }
        }

        return [.. sources];
    }

    private static Source[] FromHeadings(Table wide, int[] keys)
    {
        int width = Array.FindLastIndex(wide.Headings, heading => heading.Length > 0) + 1;
        wide.RequireWidth(width);
        int[] columns =
        [
            .. Enumerable.Range(0, width).Except(keys).Where(index => !RowNumber.IsCalled(wide.Headings[index])),
        ];
        Source[] named = [.. columns.Select(index => SplitHeading(index, wide.Headings[index])).OfType<Source>()];
        int[] used = named.Length > 0 ? [.. named.Select(source => source.Index)] : columns;
        foreach (
            int index in Enumerable
                .Range(0, width)
                .Except(keys)
                .Except(used)
                .Where(index => wide.Rows.Any(row => row[index].Length > 0))
        )
        {
            wide.Warnings.Add($"{wide.Source}: the column '{wide.Headings[index]}' is not used.");
        }

        if (named.Length > 0)
        {
            return named;
        }

        string methods = string.Join(", ", columns.Select(index => wide.Headings[index]));
        wide.Warnings.Add(
            $"{wide.Source}: no measure is named, so the columns {methods} are taken as the iterations of methods."
        );
        return columns.Length > 0
            ? [.. columns.Select(index => new Source(index, wide.Headings[index], [Iterations]))]
            : throw Table.NoHeader(wide.Source, Column.Id, Method);
    }

    /// <summary>A heading such as "FR iterations" or "time_FR".</summary>
    private static Source? SplitHeading(int index, string heading)
    {
        foreach (Match gap in Gap().Matches(heading))
        {
            string before = heading[..gap.Index];
            string after = heading[(gap.Index + gap.Length)..];
            if (before.Length > 0 && MeasuresIn(after) is { } last)
            {
                return new Source(index, before, last);
            }

            if (after.Length > 0 && MeasuresIn(before) is { } first)
            {
                return new Source(index, after.TrimEnd(')'), first);
            }
        }

        return null;
    }

    private static Column[]? MeasuresIn(string heading)
    {
        string[] parts = heading.Split('/');
        Column[] found =
        [
            .. parts.Select(part => OfRun.FirstOrDefault(column => column.IsCalled(part)) ?? new Column(part.Trim())),
        ];

        // One that is not known keeps its place in a cell, among others that are.
        return found.Count(OfRun.Contains) >= Math.Min(2, parts.Length) ? found : null;
    }

    [GeneratedRegex(@"[ _.:(-]+")]
    private static partial Regex Gap();

    /// <summary>A column of the wide table, and what it holds.</summary>
    private sealed record Source(int Index, string Method, Column[] Measures);
}
