using System.Text;

namespace HpcCG.Generators.Emission;

/// <summary>Indented C#, with the same line ends on every system.</summary>
/// <param name="checksOverflow">Whether the project checks integer arithmetic by default.</param>
internal sealed class CodeWriter(bool checksOverflow)
{
    private readonly List<(int Depth, string Text)> lines = [];
    private int depth;

    public void Line(string text = "") => lines.Add((depth, text));

    /// <summary>A writer for code that is written now and placed later.</summary>
    public CodeWriter Aside() => new(checksOverflow);

    public void Append(CodeWriter aside) => lines.AddRange(aside.lines.Select(line => (depth + line.Depth, line.Text)));

    public void Block(string header, Action body)
    {
        if (header.Length > 0)
        {
            Line(header);
        }

        Line("{");
        depth++;
        body();
        depth--;
        Line("}");
    }

    /// <summary>Generated arithmetic is regrouped on the understanding that it wraps.</summary>
    public void Method(string header, Action body) =>
        Block(header, checksOverflow ? () => Block("unchecked", body) : body);

    /// <summary>An else block, unless it would be empty.</summary>
    public void Else(Action body)
    {
        int start = lines.Count;
        Block("else", body);
        if (lines.Count == start + 3)
        {
            lines.RemoveRange(start, 3);
        }
    }

    /// <summary>Writes the body, preceded by the declarations of only those names that it uses.</summary>
    public void WithLocals((string Name, string Declaration)[] locals, Action body)
    {
        int start = lines.Count;
        body();
        lines.InsertRange(
            start,
            [
                .. locals
                    .Where(local => lines.Skip(start).Any(line => Mentions(line.Text, local.Name)))
                    .Select(local => (depth, local.Declaration)),
            ]
        );
    }

    public override string ToString()
    {
        StringBuilder text = new();
        foreach (var line in lines)
        {
            text.Append('\t', line.Text.Length == 0 ? 0 : line.Depth).Append(line.Text).Append('\n');
        }

        return text.ToString();
    }

    private static bool Mentions(string line, string name)
    {
        bool IsPartOfWord(int at) => at >= 0 && at < line.Length && char.IsLetterOrDigit(line[at]);
        for (
            int at = line.IndexOf(name, StringComparison.Ordinal);
            at >= 0;
            at = line.IndexOf(name, at + 1, StringComparison.Ordinal)
        )
        {
            if (!IsPartOfWord(at - 1) && !IsPartOfWord(at + name.Length))
            {
                return true;
            }
        }

        return false;
    }
}
