using System.Text;

namespace HpcCG.Harness.Reports;

/// <summary>A table to include in a paper. A long one uses the longtable package.</summary>
internal static class Latex
{
    private const int RowsOnAPage = 40;

    public static string Write(ReportTable table)
    {
        string environment = table.Rows.Count > RowsOnAPage ? "longtable" : "tabular";
        StringBuilder text = new($"% {Escape(table.Title)}. {Escape(table.Caption)}\n");
        text.Append("\\begin{")
            .Append(environment)
            .Append("}{")
            .AppendJoin("", table.Headings.Select((_, column) => table.IsNumeric(column) ? 'r' : 'l'))
            .Append("}\n\\hline\n");
        text.Append(Row(table.Headings)).Append(environment == "longtable" ? "\\hline\n\\endhead\n" : "\\hline\n");
        return text.AppendJoin("", table.Rows.Select(Row))
            .Append("\\hline\n\\end{")
            .Append(environment)
            .Append("}\n")
            .ToString();
    }

    public static string Escape(string text) =>
        string.Concat(
            text.Select(c =>
                c switch
                {
                    '\\' => @"\textbackslash{}",
                    '~' => @"\textasciitilde{}",
                    '^' => @"\textasciicircum{}",
                    '<' => @"\textless{}",
                    '>' => @"\textgreater{}",
                    '|' => @"\textbar{}",
                    '–' => "--",
                    '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{c}",

                    // At the start of a row these would be read as options of the line break before it.
                    '[' or '*' => $"{{{c}}}",
                    _ => char.IsControl(c) ? " " : c.ToString(),
                }
            )
        );

    private static string Row(IEnumerable<string> cells) => string.Join(" & ", cells.Select(Escape)) + " \\\\\n";
}
