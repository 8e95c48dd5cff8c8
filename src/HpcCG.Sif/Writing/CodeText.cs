using System.Text;

namespace HpcCG.Sif.Writing;

/// <summary>Indented lines of C#.</summary>
internal sealed class CodeText
{
    private readonly StringBuilder text = new();
    private int depth;

    /// <summary>A number that reads back exactly, and is a double to C#.</summary>
    public static string Real(double value) =>
        double.IsNaN(value) ? "double.NaN"
        : double.IsInfinity(value) ? $"double.{(value > 0 ? "Positive" : "Negative")}Infinity"
        : value.ToString("R", CultureInfo.InvariantCulture).ToLowerInvariant() is var digits
        && digits.AsSpan().ContainsAny('.', 'e')
            ? digits
        : digits + ".0";

    /// <summary>A quoted string that is safe in code and in a comment alike.</summary>
    public static string Quoted(string value) =>
        $"\"{string.Concat(value.Select(c => c is >= ' ' and <= '~' and not ('"' or '\\') ? $"{c}" : Invariant($"\\u{(int)c:x4}")))}\"";

    public void Line(string line = "") => text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');

    public void Lines(CodeText other) => Array.ForEach(other.ToString().Split('\n')[..^1], Line);

    public void Open(string header, string bracket = "{")
    {
        Line(header);
        Line(bracket);
        depth++;
    }

    public void Close(string bracket = "}")
    {
        depth--;
        Line(bracket);
    }

    public override string ToString() => text.ToString();
}
