using System.Text.RegularExpressions;

namespace HpcCG.Harness.Input;

/// <summary>The first table of a LaTeX file.</summary>
internal static partial class LatexTable
{
    private const int WidestSpan = 1000;

    /// <summary>An argument in braces, which may hold braces of its own.</summary>
    private const string Argument = @"\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}";

    /// <summary>The cells of the row that ends on each line. Null if there is no table.</summary>
    public static string[][]? TryRead(string[] lines, Action<string> warn)
    {
        string text = Comment().Replace(string.Join('\n', lines), "");
        MatchCollection tables = Environment().Matches(text);
        int LineAt(int index) => text.AsSpan(0, index).Count('\n');
        foreach (Match later in tables.Skip(1))
        {
            warn($"line {LineAt(later.Index) + 1}: only the first table is read, and this one is skipped.");
        }

        if (tables.FirstOrDefault()?.Groups["body"] is not { } body)
        {
            return null;
        }

        List<string[]> cells = [.. Enumerable.Repeat<string[]>([], LineAt(body.Index))];
        int line = cells.Count;
        foreach (string row in RowEnd().Split(body.Value))
        {
            line += row.Count('\n');
            cells.AddRange(Enumerable.Repeat<string[]>([], Math.Max(0, line - cells.Count)));
            cells.Add([.. Ampersand().Split(Layout().Replace(row, "")).SelectMany(Spread)]);
        }

        return [.. cells];
    }

    /// <summary>A heading over several columns stands over the first of them.</summary>
    private static IEnumerable<string> Spread(string cell)
    {
        Match span = Multicolumn().Match(cell);
        int width = span.Success
            ? Math.Clamp(int.Parse(span.Groups[1].Value, CultureInfo.InvariantCulture), 1, WidestSpan)
            : 1;
        return Enumerable.Repeat("", width - 1).Prepend(Plain(Multicolumn().Replace(cell, "")));
    }

    private static string Plain(string cell)
    {
        cell = Footnote().Replace(Power().Replace(cell, "e$1"), "");
        cell = cell.Replace(@"\textgreater", ">")
            .Replace(@"\geq", "≥")
            .Replace(@"\infty", "inf")
            .Replace(@"\checkmark", "✓")
            .Replace(@"\,", "");
        cell = Command().Replace(cell, command => command.Groups[1].Value + command.Groups[2].Value);
        return string.Join(
            ' ',
            cell.Replace("---", "—")
                .Replace("--", "–")
                .Split([' ', '\n', '\t', '~'], StringSplitOptions.RemoveEmptyEntries)
        );
    }

    [GeneratedRegex(@"(?<!\\)%.*")]
    private static partial Regex Comment();

    [GeneratedRegex(
        @"\\begin\{(?<name>tabular[*xy]?|longtable)\}(?:\[\w*\]|" + Argument + @")+(?<body>.*?)\\end\{\k<name>\}",
        RegexOptions.Singleline
    )]
    private static partial Regex Environment();

    [GeneratedRegex(@"\\\\\*?(?:\[[-\d.]+\w*\])?|\\tabularnewline")]
    private static partial Regex RowEnd();

    [GeneratedRegex(@"(?<!\\)&")]
    private static partial Regex Ampersand();

    /// <summary>Commands whose arguments are no part of a cell.</summary>
    [GeneratedRegex(
        @"\\(?:cmidrule(?:\(\w*\))?|cline|caption|label|rowcolor|cellcolor|textcolor|color|cite|noalign|multirow(?:\[\w\])?"
            + Argument
            + ")"
            + Argument
    )]
    private static partial Regex Layout();

    [GeneratedRegex(@"\\multicolumn\s*\{(\d{1,4})\}" + Argument, RegexOptions.ECMAScript)]
    private static partial Regex Multicolumn();

    [GeneratedRegex(@"\s*\\(?:times|cdot)\s*10\^\{?([-+]?\d+)\}?")]
    private static partial Regex Power();

    [GeneratedRegex(@"(?<=\d[$\s]*)\^\{?(?:\*|\\ast|\\dagger|[a-z])\}?")]
    private static partial Regex Footnote();

    /// <summary>An escaped sign, a Greek letter, or markup to drop.</summary>
    [GeneratedRegex(
        @"\\([&%$#_{}])|\\(alpha|beta|gamma|delta|eta|theta|lambda|mu|rho|sigma|tau|phi|omega)(?![a-zA-Z])|\\[a-zA-Z]+|\\ |[${}]"
    )]
    private static partial Regex Command();
}
