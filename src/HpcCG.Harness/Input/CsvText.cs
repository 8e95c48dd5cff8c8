using CsvHelper;

namespace HpcCG.Harness.Input;

/// <summary>Writes CSV whose names stay text. A spreadsheet would run one that starts like a formula.</summary>
internal static class CsvText
{
    public static string Line(IEnumerable<string> fields)
    {
        using StringWriter text = new();
        using CsvWriter csv = new(text, CultureInfo.InvariantCulture);
        foreach (string field in fields)
        {
            csv.WriteField(field);
        }

        csv.Flush();
        return text + "\n";
    }

    public static string Shield(string name) => (LooksLikeFormula(name) ? "'" : "") + name.ReplaceLineEndings(" ");

    public static string Unshield(string field) =>
        field.StartsWith('\'') && LooksLikeFormula(field[1..]) ? field[1..] : field;

    private static bool LooksLikeFormula(string text) => text.TrimStart() is ['=' or '+' or '-' or '@' or '\'', ..];
}
