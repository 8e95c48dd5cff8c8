namespace HpcCG.Sif.Syntax;

/// <summary>A name. Where a line takes indices, X(I,J) with I = 1 and J = 2 is the same name as X1,2. What follows the bracket does not count.</summary>
internal sealed class Name
{
    public const string Default = "'DEFAULT'";

    public Name(string text)
    {
        Text = text;
        int open = text.IndexOf('(');
        int close = text.IndexOf(')', open + 1);
        bool hasIndices = open >= 0 && close > open;
        Stem = hasIndices ? text[..open] : text;
        Indices = hasIndices
            ? text[(open + 1)..close].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            : [];
        HasStrayText = hasIndices && text.AsSpan(close + 1).StartsWith(' ');
    }

    public string Text { get; }

    public string Stem { get; }

    /// <summary>The names of integer parameters.</summary>
    public string[] Indices { get; }

    /// <summary>Whether the field holds something more, apart from the name.</summary>
    public bool HasStrayText { get; }

    public bool IsBlank => Text.Length == 0;

    public bool IsDefault => Text == Default;

    public override string ToString() => Text;
}
