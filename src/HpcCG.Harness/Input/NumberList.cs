namespace HpcCG.Harness.Input;

/// <summary>Numbers on one line, such as -1.2;1.</summary>
internal static class NumberList
{
    public static string[] Split(string text, bool hasDecimalCommas)
    {
        char separator = SeparatorOf(text, hasDecimalCommas);
        StringSplitOptions options =
            separator == ' ' ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.TrimEntries;
        return text.Trim('[', ']', '(', ')').Split(separator, options);
    }

    public static double Finite(string text) =>
        Numbers.TryReal(text, hasDecimalCommas: true) is { } value && double.IsFinite(value)
            ? value
            : throw new InputException(
                $"'{text}' is not a finite number. A start is 'standard', 'probe', 'index', 'random', or numbers such as -1.2;1."
            );

    /// <summary>A bound for each of n variables, from a repeating pattern such as 0;-inf.</summary>
    public static double[] Bounds(string pattern, int n)
    {
        double[] values = [.. Split(pattern.Trim(), hasDecimalCommas: false).Select(Bound)];
        return values.Length > 0 && values.Length <= n
            ? [.. Enumerable.Range(0, n).Select(i => values[i % values.Length])]
            : throw new InputException($"'{pattern}' has {values.Length} bounds, and n is {n}.");
    }

    private static double Bound(string text) =>
        text.ToLowerInvariant() switch
        {
            "inf" or "+inf" => double.PositiveInfinity,
            "-inf" => double.NegativeInfinity,
            _ => Numbers.TryReal(text, hasDecimalCommas: true)
                ?? throw new InputException($"'{text}' is not a bound. Give numbers, inf or -inf, as in \"0;-inf\"."),
        };

    private static char SeparatorOf(string text, bool hasDecimalCommas)
    {
        if (text.Contains(';') || text.Contains('\t'))
        {
            return text.Contains(';') ? ';' : '\t';
        }

        int commas = text.Count(c => c == ',');
        bool hasSpaces = text.Contains(' ');
        if (
            text.Contains(", ")
            || text.Contains(",-")
            || (commas > 0 && text.Contains('.'))
            || (commas > 1 && !hasSpaces)
        )
        {
            return ',';
        }

        return commas == 1 && !hasDecimalCommas && !hasSpaces
            ? throw new InputException(
                $"'{text}' is ambiguous, as it may be one number or two. Write {text.Replace(',', '.')} or {text.Replace(',', ';')}."
            )
            : ' ';
    }
}
