using System.Text.RegularExpressions;

namespace HpcCG.Harness.Input;

/// <summary>The first table of a Markdown file, and any later ones with the same headings.</summary>
internal static partial class MarkdownTable
{
    /// <summary>The cells of each line, which are none outside a table. Null if there is no table.</summary>
    public static string[][]? TryRead(string[] lines, Action<string> warn)
    {
        string[][] cells = [.. lines.Select(_ => Array.Empty<string>())];
        string[]? headings = null;
        foreach (
            int rule in Enumerable
                .Range(1, lines.Length - 1)
                .Where(k => lines[k].Contains('|') && Rule().IsMatch(lines[k]))
        )
        {
            headings ??= CellsOf(lines[rule - 1]);
            if (!headings.SequenceEqual(CellsOf(lines[rule - 1])))
            {
                warn($"line {rule}: this table has other headings than the first, and is skipped.");
                continue;
            }

            cells[rule - 1] = headings;
            for (int line = rule + 1; line < lines.Length && lines[line].Contains('|'); line++)
            {
                cells[line] = CellsOf(lines[line]);
            }
        }

        return headings is null ? null : cells;
    }

    private static string[] CellsOf(string line) =>
        [
            .. Bar()
                .Split(OuterBars().Replace(line, ""))
                .Select(cell => Emphasis().Replace(cell.Trim(), "$2").Replace("\\", "")),
        ];

    [GeneratedRegex(@"^[\s|]*:?-+:?\s*(\|\s*:?-+:?\s*)*\|?\s*$", RegexOptions.NonBacktracking)]
    private static partial Regex Rule();

    [GeneratedRegex(@"^\s*\||(?<!\\)\|\s*$")]
    private static partial Regex OuterBars();

    [GeneratedRegex(@"(?<!\\)\|")]
    private static partial Regex Bar();

    [GeneratedRegex(@"^(\*\*|__|\*|_|`|\$)(.+)\1$")]
    private static partial Regex Emphasis();
}
