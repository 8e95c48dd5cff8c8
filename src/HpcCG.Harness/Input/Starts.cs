using System.Text.RegularExpressions;
using HpcCG.Harness.Input;

namespace HpcCG.Harness;

/// <summary>Reads starting points: patterns and files.</summary>
public static partial class Starts
{
    /// <summary>The name of a problem's own start.</summary>
    public const string Standard = "standard";

    private static readonly string[] Words = [Standard, "probe", "index"];

    /// <summary>A pattern in its one spelling: <c>standard</c>, <c>probe</c>, <c>index</c>, or numbers such as <c>-1.2;1</c>.</summary>
    /// <param name="pattern">The pattern. Empty text means the standard start.</param>
    /// <param name="hasDecimalCommas">Whether a lone comma is known to mark decimals.</param>
    /// <exception cref="InputException">It is no pattern, or is ambiguous.</exception>
    public static string Normalise(string pattern, bool hasDecimalCommas = false)
    {
        string text = pattern.Trim().ToLowerInvariant();
        return text.Length == 0 ? Standard
            : Words.Contains(text) ? text
            : string.Join(';', SplitRow(text, hasDecimalCommas).Select(Element).Select(Numbers.Format));
    }

    /// <summary>The start that a pattern means for a problem.</summary>
    public static Start Resolve(string pattern, ProblemInfo problem) =>
        Normalise(pattern) switch
        {
            Standard => problem.Start,
            "probe" => problem.Start.Probe(),
            "index" => Start.Index,
            var numbers => Start.Repeat([.. numbers.Split(';').Select(Element)]),
        };

    /// <summary>The point that a pattern or a file gives. A file sets the size itself.</summary>
    /// <exception cref="InputException">The start cannot be read, or the problem forbids the size.</exception>
    public static double[] Create(IProblem problem, string patternOrPath, int? n)
    {
        if (
            Words.Contains(patternOrPath)
            || !(Path.Exists(patternOrPath) || Path.GetExtension(patternOrPath) is ".csv" or ".txt" or ".tsv" or ".dat")
        )
        {
            BenchCase which = BenchCase.Of(problem, n ?? problem.Info.Sizes.Nearest(Suite.DefaultSize), patternOrPath);
            return Resolve(which.Start, problem.Info).Create(which.N!.Value);
        }

        double[] x = ReadFile(patternOrPath);
        return BenchCase.Of(problem, n ?? x.Length).N == x.Length
            ? x
            : throw new InputException($"{patternOrPath} holds {x.Length} numbers, and n is {n}.");
    }

    /// <summary>A point saved as one column or one row, perhaps under a title or a header.</summary>
    /// <exception cref="InputException">The file cannot be read, or is ambiguous.</exception>
    public static double[] ReadFile(string path)
    {
        (string Text, int Line)[] lines =
        [
            .. TextFile
                .Read(path)
                .Split('\n')
                .Select((text, k) => (Text: text.Replace("\"", "").Trim().Trim(',', ';', '|').Trim(), Line: k + 1))
                .Where(line => line.Text.Length > 0 && !line.Text.StartsWith("# ", StringComparison.Ordinal))
                .SkipWhile(line => IsHeading(line.Text)),
        ];
        if (lines.Length == 0)
        {
            throw new InputException($"{path}: there are no numbers in it.");
        }

        if (
            lines.Length > 1
            && lines
                .Select((line, k) => (Parts: line.Text.Split(','), k))
                .All(l => l.Parts.Length == 2 && (l.Parts[0] == $"{l.k}" || l.Parts[0] == $"{l.k + 1}"))
        )
        {
            throw new InputException(
                $"{path}, line {lines[0].Line}: '{lines[0].Text}' is ambiguous, as it may be an index and a value, or one number. Save the values alone, with decimal points."
            );
        }

        return [.. lines.SelectMany(line => ReadLine(path, line.Text, line.Line, isAlone: lines.Length == 1))];
    }

    /// <summary>Saves a point as one column, which <see cref="ReadFile"/> reads back exactly.</summary>
    public static void WriteFile(string path, double[] x) => File.WriteAllLines(path, x.Select(Numbers.Format));

    // A line that may be a spoilt first value is never skipped, since that would shift all the others.
    private static bool IsHeading(string line) =>
        (char.IsLetter(line[0]) || line[0] == '#')
        && Column.Normalise(line) is not ("nan" or "inf" or "infinity" or "na")
        && !LooksLikeValue().IsMatch(line);

    [GeneratedRegex(@"\d[.,]\d+$|^#\S+[!?]$")]
    private static partial Regex LooksLikeValue();

    private static double[] ReadLine(string path, string text, int line, bool isAlone)
    {
        try
        {
            double[] values = [.. SplitRow(text, hasDecimalCommas: !isAlone).Select(Element)];
            return isAlone || values.Length == 1
                ? values
                : throw new InputException("a start must be one column or one row of numbers, and this is a table.");
        }
        catch (InputException exception)
        {
            throw new InputException($"{path}, line {line}: {exception.Message}");
        }
    }

    private static string[] SplitRow(string text, bool hasDecimalCommas)
    {
        int commas = text.Count(c => c == ',');
        char[] separators =
            text.Contains(';') ? [';']
            : text.Contains('\t') ? ['\t']
            : text.Contains(", ")
            || (commas > 0 && text.Contains('.'))
            || (commas > 1 && !text.Contains(' '))
            || text.Contains(",-")
                ? [',']
            : commas == 1 && !hasDecimalCommas && !text.Contains(' ')
                ? throw new InputException(
                    $"'{text}' is ambiguous, as it may be one number or two. Write {text.Replace(',', '.')} or {text.Replace(',', ';')}."
                )
            : [' '];
        return text.Trim('[', ']', '(', ')')
            .Split(
                separators,
                separators is [' '] ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.TrimEntries
            );
    }

    private static double Element(string text) =>
        Numbers.TryReal(text, hasDecimalCommas: true) is { } value && double.IsFinite(value)
            ? value
            : throw new InputException(
                $"'{text}' is not a finite number. A start is 'standard', 'probe', 'index', or numbers such as -1.2;1."
            );
}
