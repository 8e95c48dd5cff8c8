using System.Text.RegularExpressions;

namespace HpcCG.Harness.Input;

/// <summary>Reads a point that was saved as one column or one row, perhaps under a title or a header.</summary>
internal sealed partial class StartFile(string path, Action<string> warn)
{
    public double[] Read()
    {
        Line[] lines = ReadLines();
        if (lines.Length == 0)
        {
            throw new InputException($"{path}: there are no numbers in it.");
        }

        if (lines is [var only])
        {
            return ReadLine(only, isAlone: true);
        }

        RefuseAmbiguousColumn(lines);
        WarnOfDoubts(lines);
        return [.. lines.SelectMany(line => ReadLine(line, isAlone: false))];
    }

    /// <summary>A line that may be a spoilt first value is never skipped, since that would shift all the others.</summary>
    private static bool IsHeading(string line) =>
        (char.IsLetter(line[0]) || line[0] == '#')
        && Column.Normalise(line) is not ("nan" or "inf" or "infinity" or "na")
        && !LooksLikeValue().IsMatch(line);

    [GeneratedRegex(@"\d[.,]\d+$|^#\S+[!?]$")]
    private static partial Regex LooksLikeValue();

    [GeneratedRegex(@"^[-+]?[1-9]\d*,[1-9]\d*$")]
    private static partial Regex WholePair();

    private Line[] ReadLines() =>
        [
            .. TextFile
                .Read(path)
                .Split('\n')
                .Select(
                    (text, k) =>
                        new Line(text.Replace("\"", "").Trim().Trim(',', ';', '|').Trim(), k + 1, text.Contains('"'))
                )
                .Where(line => line.Text.Length > 0 && !line.Text.StartsWith("# ", StringComparison.Ordinal))
                .SkipWhile(line => IsHeading(line.Text)),
        ];

    private void RefuseAmbiguousColumn(Line[] lines)
    {
        const string remedy = "Save the values alone, with decimal points.";
        bool IsIndexed(Line line, int k) =>
            line.Text.Split(',') is [var first, _] && (first == $"{k}" || first == $"{k + 1}");
        if (lines.Select(IsIndexed).All(isIndexed => isIndexed))
        {
            throw Fault(
                lines[0],
                $"'{lines[0].Text}' is ambiguous, as it may be an index and a value, or one number. {remedy}"
            );
        }

        if (lines.All(line => !line.IsQuoted && WholePair().IsMatch(line.Text)))
        {
            throw Fault(lines[0], $"'{lines[0].Text}' is ambiguous, as it may be one number or two. {remedy}");
        }

        string[] plain = [.. lines.Select(line => line.Text).Where(text => !Numbers.LooksGrouped(text))];
        bool hasPoints = plain.Any(text => text.Contains('.'));
        bool hasCommas = plain.Any(text => text.Contains(','));
        foreach (Line line in lines)
        {
            if (Numbers.LooksGrouped(line.Text) && (line.Text.Contains(',') ? hasPoints || !hasCommas : hasCommas))
            {
                throw Fault(line, Numbers.Ambiguous(line.Text).Message);
            }

            if (line.Text is ['(', .., ')'])
            {
                throw Fault(
                    line,
                    $"'{line.Text}' is ambiguous, as a spreadsheet may write a negative number so. Use a minus sign."
                );
            }
        }
    }

    private void WarnOfDoubts(Line[] lines)
    {
        if (lines[0].Text == "0" && lines.Skip(1).All(line => line.Text.Contains('.')))
        {
            warn(
                $"{path}, line {lines[0].Number}: '0' is taken as a value. If it is the heading that pandas writes, remove it."
            );
        }

        int[] gaps =
        [
            .. lines
                .Zip(lines.Skip(1))
                .Where(pair => pair.Second.Number > pair.First.Number + 1)
                .Select(pair => pair.First.Number + 1),
        ];
        if (gaps.Length > 0)
        {
            warn($"{path}, line {gaps[0]}: there is no number here, so those after it move up.");
        }
    }

    private double[] ReadLine(Line line, bool isAlone)
    {
        try
        {
            double[] values = [.. NumberList.Split(line.Text, hasDecimalCommas: !isAlone).Select(NumberList.Finite)];
            return isAlone || values.Length == 1
                ? values
                : throw new InputException("a start must be one column or one row of numbers, and this is a table.");
        }
        catch (InputException exception)
        {
            throw Fault(line, exception.Message);
        }
    }

    private InputException Fault(Line line, string cause) => new($"{path}, line {line.Number}: {cause}");

    private readonly record struct Line(string Text, int Number, bool IsQuoted);
}
