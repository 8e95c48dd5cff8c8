namespace HpcCG.Sif.Syntax;

/// <summary>A line of a file, with whatever is not printable ASCII replaced, so that it is safe to quote anywhere.</summary>
internal readonly record struct SourceLine(int Number, string Text)
{
    public bool IsComment => Text is [] or ['*' or '%', ..];

    public bool IsHeading => Text is [not ' ', ..];

    /// <summary>The word that opens a section.</summary>
    public string Heading => Card.Columns(Text, 1, 14).Split("  ")[0];

    public static SourceLine[] Split(string text) =>
        [.. text.TrimStart('\ufeff').Split('\n').Select((line, k) => new SourceLine(k + 1, Printable(line.TrimEnd())))];

    /// <summary>A tab has no width, so the columns after one are unknown.</summary>
    public SourceLine Checked() =>
        Text.Split('$')[0].Contains('\t') ? throw Fault("there is a tab, but SIF has fixed columns. Use spaces") : this;

    public SifException Fault(string cause) => new(Number, cause);

    private static string Printable(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? string.Concat(text.Select(c => c is (>= ' ' and <= '~') or '\t' ? c : '?'))
            : text;
}
