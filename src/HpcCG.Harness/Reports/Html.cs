using System.Net;
using System.Text;
using HpcCG.Harness.Input;

namespace HpcCG.Harness.Reports;

/// <summary>A report as one page, with nothing to fetch. Its one script sorts and filters the tables.</summary>
internal static class Html
{
    /// <summary>A browser lays out a long table slowly, but not one that is folded away.</summary>
    private const int RowsInAPart = 1000;

    public static string Write(Report report)
    {
        StringBuilder page = new();
        page.Append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n");
        page.Append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        page.Append(Element("title", report.Title));
        page.Append("<style>\n").Append(TextFile.ReadEmbedded("report.css")).Append("</style>\n</head>\n<body>\n");
        page.Append(Element("h1", report.Title));
        ILookup<bool, string> figures = report
            .Plots.Index()
            .ToLookup(entry => IsProfile(entry.Item.Name), entry => Figure(entry.Item.Plot, entry.Index));
        page.Append(InARow(figures[true]));
        page.AppendJoin("", report.Notes.Select(note => Element("p", note)));
        page.AppendJoin("", report.Warnings.Select(warning => Element("aside", warning)));
        page.AppendJoin("", report.Summaries.Select(Section));
        page.AppendJoin("", report.Galleries.Select(Pictures));
        page.Append(InARow(figures[false]));
        page.AppendJoin("", report.Details.Select(Section));
        page.Append("<script>\n").Append(TextFile.ReadEmbedded("report.js")).Append("</script>\n");
        return page.Append("</body>\n</html>\n").ToString();
    }

    private static string Element(string tag, string text) =>
        text.Length == 0 ? "" : $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>\n";

    private static bool IsProfile(string name) => name.StartsWith("profile-", StringComparison.Ordinal);

    private static string InARow(IEnumerable<string> figures) =>
        figures.Any() ? $"<div class=\"figures\">\n{string.Concat(figures)}</div>\n" : "";

    private static string Pictures(Gallery gallery) =>
        Element("h2", gallery.Title)
        + InARow(
            gallery.Pictures.Select(picture =>
                $"<figure><img alt=\"{WebUtility.HtmlEncode(picture.Caption)}\" src=\"data:image/png;base64,{Convert.ToBase64String(picture.Png)}\">{Element("figcaption", picture.Caption)}</figure>\n"
            )
        );

    /// <summary>Each picture numbers its clipping paths from one, and a page has one set of ids.</summary>
    private static string Figure(Plot plot, int number)
    {
        string svg = plot.ToSvg()
            .Replace("id=\"clipPath", $"id=\"plot{number}clip")
            .Replace("\"url(#clipPath", $"\"url(#plot{number}clip");
        return $"<figure>{svg}</figure>\n";
    }

    private static string Section(ReportTable table)
    {
        bool[] isNumeric = [.. table.Headings.Select((_, column) => table.IsNumeric(column))];
        string Cell(string tag, string text, int row, int column)
        {
            string encoded = WebUtility.HtmlEncode(text);
            string content = table.Best.Contains((row, column)) ? $"<b>{encoded}</b>" : encoded;
            return $"<{tag}{(isNumeric[column] ? " class=\"n\"" : "")}>{content}</{tag}>";
        }

        string Row(string tag, IEnumerable<string> cells, int row) =>
            $"<tr>{string.Concat(cells.Select((text, column) => Cell(tag, text, row, column)))}</tr>\n";

        string head = $"<thead>{Groups(table)}{Row("th", table.Headings, -1)}</thead>\n";
        StringBuilder section = new($"<section id=\"{WebUtility.HtmlEncode(table.Name)}\">\n");
        section.Append(Element("h2", table.Title)).Append(Element("p", table.Caption));
        foreach (
            (int part, string[] rows) in table
                .Rows.Select((cells, row) => Row("td", cells, row))
                .Chunk(RowsInAPart)
                .Index()
        )
        {
            string body =
                $"<div class=\"scroll\"><table>\n{head}<tbody>\n{string.Concat(rows)}</tbody></table></div>\n";
            section.Append(
                part == 0
                    ? body
                    : $"<details>{Element("summary", $"Rows from {(part * RowsInAPart) + 1}")}{body}</details>\n"
            );
        }

        return section.Append("</section>\n").ToString();
    }

    private static string Groups(ReportTable table)
    {
        IEnumerable<string> cells = table.Groups.Select(group =>
            $"<th class=\"group\" colspan=\"{group.Columns}\">{WebUtility.HtmlEncode(group.Name)}</th>"
        );
        return table.Groups.Count == 0 ? "" : $"<tr>{string.Concat(cells)}</tr>\n";
    }
}
