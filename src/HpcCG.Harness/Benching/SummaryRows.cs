using HpcCG.Harness.Input;
using static HpcCG.Harness.Benching.ResultColumns;

namespace HpcCG.Harness.Benching;

/// <summary>Tells a table's totals and means from its problems.</summary>
internal static class SummaryRows
{
    /// <summary>Printed totals are often a little off the sums of their rows.</summary>
    private const double Slack = 0.05;

    private static readonly string[] Words = ["total", "totals", "grandtotal", "average", "mean", "percentage"];

    public static IEnumerable<Row> Without(Table table)
    {
        List<Row> runs = [];
        foreach (IGrouping<int, Row> line in table.Rows.GroupBy(row => row.Line))
        {
            string name = line.First()[Column.Id];

            // A row of ours always has a start, whatever its problem is called. SUM is also a test function.
            bool isSummary =
                line.First()[Column.Start].Length == 0
                && (Words.Contains(Column.Normalise(name)) || (Column.Normalise(name) == "sum" && AddsUp(line, runs)));
            if (isSummary)
            {
                table.Warnings.Add(
                    $"{table.Source}: '{name}' is taken as a summary and not as a problem, and is skipped."
                );
            }
            else
            {
                runs.AddRange(line);
            }
        }

        return runs;
    }

    private static bool AddsUp(IEnumerable<Row> line, List<Row> above)
    {
        static double? Number(string text) =>
            Numbers.TryReal(text, hasDecimalCommas: true) is { } value && double.IsFinite(value) ? value : null;
        bool[] agreements =
        [
            .. from row in line
            from measure in Measures
            let printed = Number(row[measure])
            where printed is not null
            let sum = above.Where(other => other[Method] == row[Method]).Sum(other => Number(other[measure]))
            select sum > 0 && Math.Abs(printed.Value - sum.Value) <= Slack * sum,
        ];
        return 2 * agreements.Count(agrees => agrees) > agreements.Length;
    }
}
