using System.Net;
using System.Text;

namespace HpcCG.Harness.Reports;

/// <summary>A report as one page, with no script and nothing to fetch.</summary>
internal static class Html
{
    // A browser lays out a long table slowly, but not one that is folded away.
    private const int RowsInAPart = 1000;

    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 80rem; margin: 2rem auto; padding: 0 1rem; }
        h2 { margin: 2rem 0 .3rem; font-size: 1.2rem; }
        p { color: #444; margin: .4rem 0; }
        figure, .scroll { overflow-x: auto; margin: 1rem 0; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 13px; }
        th, td { padding: .25rem .45rem; text-align: left; border-bottom: 1px solid #e3e3e3; vertical-align: top; }
        th { border-bottom: 2px solid #444; }
        td:first-child { white-space: nowrap; }
        .n { text-align: right; white-space: nowrap; }
        """;

    public static string Write(Report report, string[] pictures)
    {
        StringBuilder page = new();
        page.Append(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        );
        page.Append(Element("title", report.Title))
            .Append("<style>\n")
            .Append(Style)
            .Append("\n</style>\n</head>\n<body>\n")
            .Append(Element("h1", report.Title));
        page.AppendJoin("", report.Notes.Select(note => Element("p", note)));
        foreach (var table in report.Summaries)
        {
            AppendTable(page, table);
        }

        foreach ((int k, string svg) in pictures.Index())
        {
            // Each picture numbers its clipping paths from one, and a page has one set of ids.
            page.Append("<figure>")
                .Append(
                    svg.Replace("id=\"clipPath", $"id=\"plot{k}clip").Replace("\"url(#clipPath", $"\"url(#plot{k}clip")
                )
                .Append("</figure>\n");
        }

        foreach (var table in report.Details)
        {
            AppendTable(page, table);
        }

        return page.Append("</body>\n</html>\n").ToString();
    }

    private static string Element(string tag, string text) =>
        text.Length == 0 ? "" : $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>\n";

    private static void AppendTable(StringBuilder page, ReportTable table)
    {
        page.Append(Element("h2", table.Title)).Append(Element("p", table.Caption));
        bool[] isNumeric = [.. table.Headings.Select((_, column) => table.IsNumeric(column))];
        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select((cell, k) => $"<{tag}{(isNumeric[k] ? " class=\"n\"" : "")}>{WebUtility.HtmlEncode(cell)}</{tag}>"))}</tr>\n";

        foreach ((int part, string[][] rows) in table.Rows.Chunk(RowsInAPart).Index())
        {
            page.Append(part == 0 ? "" : $"<details>{Element("summary", $"Rows from {(part * RowsInAPart) + 1}")}");
            page.Append("<div class=\"scroll\"><table>\n")
                .Append(Row("th", table.Headings))
                .AppendJoin("", rows.Select(row => Row("td", row)))
                .Append("</table></div>\n");
            page.Append(part == 0 ? "" : "</details>\n");
        }
    }
}
