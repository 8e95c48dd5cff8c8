using System.Text;

namespace HpcCG.Harness.Reports;

/// <summary>Tables to include in a paper, and a document that shows them all.</summary>
internal static class Latex
{
    private const int RowsOnAPage = 30;

    /// <summary>A column with longer text than this is set as a paragraph.</summary>
    private const int LongestCell = 44;

    private const string PlainRules = """
        % Plain rules stand in where booktabs is not loaded. A long table needs longtable.
        \providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}%
        \ifdefined\cmidrule\else\def\cmidrule(#1)#2{\cline{#2}}\fi

        """;

    private const string Preamble = """
        % Run pdflatex twice, so that the columns of long tables line up.
        \documentclass{article}
        \usepackage[a4paper,landscape,margin=15mm]{geometry}
        \usepackage{booktabs,longtable,pgfplots}
        \pgfplotsset{compat=1.16}
        \setlength{\parindent}{0pt}
        \setlength{\parskip}{1ex}
        \setlength{\tabcolsep}{4pt}
        \begin{document}

        """;

    public static string Write(ReportTable table)
    {
        string environment = table.Rows.Count > RowsOnAPage ? "longtable" : "tabular";
        string columns = string.Concat(table.Headings.Select((_, column) => Alignment(table, column)));
        StringBuilder text = new($"% {Escape(table.Title)}. {Escape(table.Caption)}\n{PlainRules}");
        text.Append(Invariant($"\\begin{{{environment}}}{{{columns}}}\n\\toprule\n"));
        text.Append(Groups(table)).Append(Row(table.Headings.Select(Escape))).Append("\\midrule\n");
        text.Append(environment == "longtable" ? "\\endhead\n" : "");
        foreach ((int row, string[] cells) in table.Rows.Index())
        {
            text.Append(
                Row(
                    cells.Select(
                        (cell, column) =>
                            table.Best.Contains((row, column)) ? $"\\textbf{{{Escape(cell)}}}" : Escape(cell)
                    )
                )
            );
        }

        return text.Append(Invariant($"\\bottomrule\n\\end{{{environment}}}\n")).ToString();
    }

    public static string Document(Report report)
    {
        static string Include(ReportTable table) =>
            $"\\subsection*{{{Escape(table.Title)}}}\n{Escape(table.Caption)}\\par\\nopagebreak\n{{\\small\\input{{{table.Name}}}\\par}}\n\n";
        return string.Concat([
            Preamble,
            $"\\section*{{{Escape(report.Title)}}}\n",
            .. report.Notes.Concat(report.Warnings).Select(note => Escape(note) + "\n\n"),
            .. report.Summaries.Select(Include),
            .. report.Plots.Select(plot => $"\\input{{{plot.Name}}}\n\n"),
            .. report.Details.Select(table => "\\clearpage\n" + Include(table)),
            "\\end{document}\n",
        ]);
    }

    public static string Escape(string text) => string.Concat(text.EnumerateRunes().Select(Escape));

    private static string Escape(Rune rune) =>
        !rune.IsAscii
            ? Symbols.ToLatex(rune)
            : (char)rune.Value switch
            {
                '\\' => @"\textbackslash{}",
                '~' => @"\textasciitilde{}",
                '^' => @"\textasciicircum{}",
                '<' => @"\textless{}",
                '>' => @"\textgreater{}",
                '|' => @"\textbar{}",
                '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{rune}",

                // At the start of a row these would be read as options of the line break before it.
                '[' or '*' => $"{{{rune}}}",
                _ => Rune.IsControl(rune) ? " " : rune.ToString(),
            };

    private static string Alignment(ReportTable table, int column) =>
        table.IsNumeric(column) ? "r"
        : table.Rows.Any(row => row[column].Length > LongestCell) ? @"p{0.27\linewidth}"
        : "l";

    private static string Groups(ReportTable table)
    {
        if (table.Groups.Count == 0)
        {
            return "";
        }

        StringBuilder text = new(
            Row(table.Groups.Select(group => $"\\multicolumn{{{group.Columns}}}{{c}}{{{Escape(group.Name)}}}"))
        );
        int first = 1;
        foreach ((string name, int columns) in table.Groups)
        {
            text.Append(name.Length == 0 ? "" : Invariant($"\\cmidrule(lr){{{first}-{first + columns - 1}}}"));
            first += columns;
        }

        return text.Append('\n').ToString();
    }

    private static string Row(IEnumerable<string> cells) => string.Join(" & ", cells) + " \\\\\n";
}
