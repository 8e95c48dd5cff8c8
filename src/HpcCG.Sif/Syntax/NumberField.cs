using System.Text.RegularExpressions;

namespace HpcCG.Sif.Syntax;

/// <summary>A number as Fortran reads it: spaces do not count, none is zero, and an exponent may have a D or no letter.</summary>
internal sealed partial class NumberField(string text)
{
    public string Text => text;

    public bool IsBlank => text.Length == 0;

    /// <summary>Null if the text is no finite number.</summary>
    public double? Value { get; } = text.Length == 0 ? 0 : Parse(text.Replace(" ", ""));

    private static double? Parse(string text)
    {
        Match parts = Parts().Match(text);
        if (!parts.Success)
        {
            return null;
        }

        string exponent = parts.Groups["exponent"].Success ? parts.Groups["exponent"].Value : "0";
        double value = double.Parse($"{parts.Groups["digits"].Value}e{exponent}", CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : null;
    }

    [GeneratedRegex(
        @"^(?<digits>[-+]?([0-9]+\.?[0-9]*|\.[0-9]+))([dDeE](?<exponent>[-+]?[0-9]+)|(?<exponent>[-+][0-9]+))?$"
    )]
    private static partial Regex Parts();
}
