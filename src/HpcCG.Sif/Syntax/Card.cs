namespace HpcCG.Sif.Syntax;

internal abstract record Statement(int Line)
{
    public SifException Fault(string cause) => new(Line, cause);
}

/// <summary>A DO loop. Its limits and step are the names of integer parameters.</summary>
internal sealed record Loop(int Line, string Counter, string First, string Last) : Statement(Line)
{
    public string? Step { get; set; }

    public List<Statement> Body { get; } = [];
}

/// <summary>A line of data, cut into the format's six fields.</summary>
internal sealed record Card : Statement
{
    private const string ParameterMark = "$-PARAMETER";

    public Card(int line, string text)
        : base(line)
    {
        IsSettable = text.Contains(ParameterMark, StringComparison.Ordinal);
        text = WithoutComment(text);
        Code = Columns(text, 2, 3);
        Field2 = new Name(Columns(text, 5, 14));
        Field3 = new Name(Columns(text, 15, 24));
        Field4 = new NumberField(Columns(text, 25, 36));
        Field5 = new Name(Columns(text, 40, 49));
        Field6 = new NumberField(Columns(text, 50, 61));
        LosesText = IsCut(Field4, Columns(text, 25, 39)) || IsCut(Field6, Columns(text, 50, 64)) || Field3.HasStrayText;
    }

    public string Code { get; }

    public Name Field2 { get; }

    public Name Field3 { get; }

    public NumberField Field4 { get; }

    public Name Field5 { get; }

    public NumberField Field6 { get; }

    /// <summary>Whether the file offers this line's value to be changed.</summary>
    public bool IsSettable { get; }

    /// <summary>Whether a number strays out of its columns, so that the format reads it otherwise than a person would.</summary>
    public bool LosesText { get; }

    /// <summary>Whether its names may have indices.</summary>
    public bool IsIndexed => Code is ['X' or 'Z', ..];

    /// <summary>Whether its number is the real parameter that field 5 names.</summary>
    public bool TakesParameter => Code is ['Z', ..];

    /// <summary>The code, less any X or Z before it.</summary>
    public string Kind => field ??= IsIndexed ? Code[1..] : Code;

    public double Number4 => Read(Field4);

    public double Number6 => Read(Field6);

    /// <summary>The text between two columns, which count from 1.</summary>
    public static string Columns(string text, int first, int last) =>
        first > text.Length ? "" : text[(first - 1)..Math.Min(last, text.Length)].Trim();

    public SifException Misplaced(string section) => Fault($"the code '{Code}' does not belong in {section}");

    private static string WithoutComment(string text) =>
        Columns(text, 15, 24).StartsWith('$') ? text[..14]
        : Columns(text, 25, 49).StartsWith('$') ? text[..24]
        : Columns(text, 37, 49).StartsWith('$') ? text[..36]
        : Columns(text, 50, 61).StartsWith('$') ? text[..49]
        : text;

    /// <summary>Files often give one digit more than fits, which is no news.</summary>
    private static bool IsCut(NumberField kept, string whole) =>
        whole != kept.Text
        && new NumberField(whole).Value is { } meant
        && Math.Abs(meant - (kept.Value ?? 0)) > 1e-7 * Math.Abs(meant);

    private double Read(NumberField number) => number.Value ?? throw Fault($"'{number.Text}' is not a finite number");
}
