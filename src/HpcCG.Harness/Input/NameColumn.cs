namespace HpcCG.Harness.Input;

/// <summary>Finds the column of a table that holds names, by its cells and not by its heading.</summary>
internal static class NameColumn
{
    /// <summary>The line of its heading and its place in that line, or null if the lines are no table of names and numbers.</summary>
    /// <param name="lines">The fields of the first lines of a file.</param>
    /// <param name="others">The columns that are known to hold something else.</param>
    public static (int Line, int Column)? Find(string[][] lines, Column[] others)
    {
        int first = Array.FindIndex(lines, fields => fields.Any(IsName) && fields.Any(IsNumber));
        int[] above =
        [
            .. Enumerable
                .Range(0, Math.Max(first, 0))
                .Where(line => lines[line].Any(field => field.Length > 0))
                .Reverse()
                .Take(2),
        ];
        for (int column = 0; above.Length > 0 && column < lines[first].Length; column++)
        {
            // Of two rows of headings, either may have this column's.
            int line = above.FirstOrDefault(
                k => lines[k].Length > 1 && lines[k].ElementAtOrDefault(column)?.Length > 0,
                above[0]
            );
            string? heading = lines[line].ElementAtOrDefault(column);
            if (
                lines[line].Length > 1
                && heading is not null
                && IsName(lines[first][column])
                && !others.Any(other => other.IsCalled(heading))
            )
            {
                return (line, column);
            }
        }

        return null;
    }

    private static bool IsNumber(string field) =>
        field.Split('/').All(part => Numbers.TryReal(part, hasDecimalCommas: true) is not null);

    private static bool IsName(string field) => field.Any(char.IsLetter) && !IsNumber(field);
}
