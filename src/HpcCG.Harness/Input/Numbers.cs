using System.Text.RegularExpressions;

namespace HpcCG.Harness.Input;

/// <summary>Reads numbers as people write them, and refuses those that could mean two things.</summary>
internal static partial class Numbers
{
    /// <summary>A number with a decimal point or comma, or null if the text is no number.</summary>
    /// <param name="text">The text.</param>
    /// <param name="hasDecimalCommas">Whether the file's layout shows that a comma marks decimals, and not thousands.</param>
    public static double? TryReal(string text, bool hasDecimalCommas)
    {
        text = FortranExponent().Replace(text.Trim().Replace('\u2212', '-'), "e");
        if (!hasDecimalCommas && text.Contains(',') && Grouped().IsMatch(text))
        {
            throw Ambiguous(text);
        }

        return double.TryParse(
            text.Replace(',', '.'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        )
            ? value
            : null;
    }

    public static int Count(string text, string what)
    {
        double? value = Grouped().IsMatch(text) ? throw Ambiguous(text) : TryReal(text, hasDecimalCommas: true);
        return value is >= 0 and <= int.MaxValue && value % 1 == 0
            ? (int)value
            : throw new InputException($"{what} must be a whole number from 0 to {int.MaxValue}, but is '{text}'.");
    }

    public static bool LooksGrouped(string text) => Grouped().IsMatch(text);

    public static InputException Ambiguous(string text) =>
        new(
            $"'{text}' is ambiguous, as its separator may mark thousands or decimals. Write it without a thousands separator."
        );

    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}([.,]\d{3})+$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"(?<=[\d.])[dD](?=[-+]?\d+$)")]
    private static partial Regex FortranExponent();
}
