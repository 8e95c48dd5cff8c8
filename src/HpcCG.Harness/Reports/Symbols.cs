using System.Text;

namespace HpcCG.Harness.Reports;

/// <summary>Letters and signs that pdflatex, or the font of a PDF plot, cannot take as they are.</summary>
internal static class Symbols
{
    private const string Characters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩςϕϵµ≤≥≠≈∞×·±∇∂‖→√";

    private const string Commands =
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega varsigma phi epsilon mu "
        + "leq geq neq approx infty times cdot pm nabla partial Vert rightarrow surd";

    // Each of the first looks like the one in the same place of the second.
    private const string Twins = "ΑΒΕΖΗΙΚΜΝΟΡΤΧο−‘’“”\u00a0";
    private const string PlainTwins = "ABEZHIKMNOPTXo-`'\"\" ";

    private static readonly Dictionary<char, string> CommandOf = Characters.Zip(Commands.Split(' ')).ToDictionary();

    /// <summary>The LaTeX for a character beyond ASCII. One that no standard font has is written as its code.</summary>
    public static string ToLatex(Rune rune)
    {
        char c = rune.IsBmp ? Plain((char)rune.Value) : '\ufffd';
        return c switch
        {
            _ when CommandOf.TryGetValue(c, out string? command) => $@"\ensuremath{{\{command}}}",
            '–' => "--",
            '—' => "---",
            '¹' or '²' or '³' => $@"\ensuremath{{{{}}^{char.GetNumericValue(c)}}}",
            >= '₀' and <= '₉' => $@"\ensuremath{{{{}}_{c - '₀'}}}",
            _ when char.IsAscii(c) || IsInTexFonts(c) => $"{c}",
            _ => $"U+{rune.Value:X4}",
        };
    }

    /// <summary>Text in Latin, Greek and Cyrillic letters, with the signs that the font lacks by name.</summary>
    public static string SpellForFont(string text) =>
        string.Concat(
            text.Select(Plain)
                .Select(c =>
                    c
                        is <= 'ſ'
                            or (>= 'Α' and <= 'ω')
                            or (>= 'Ѐ' and <= 'џ')
                            or '≤'
                            or '≥'
                            or '≠'
                            or '≈'
                            or '∞'
                            or '√'
                            or '∂'
                        ? $"{c}"
                    : CommandOf.TryGetValue(c, out string? command) ? command.Replace("var", "")
                    : c is >= '₀' and <= '₉' ? $"{c - '₀'}"
                    : c is '–' or '—' ? "-"
                    : $"U+{(int)c:X4}"
                )
        );

    private static char Plain(char c) => Twins.IndexOf(c) is >= 0 and var index ? PlainTwins[index] : c;

    private static bool IsInTexFonts(char c) =>
        (c is >= 'À' and <= 'ÿ' && !"ÐÞðþ÷".Contains(c)) || "ĀāĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹźŻżŽž".Contains(c);
}
