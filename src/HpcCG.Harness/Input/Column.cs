namespace HpcCG.Harness.Input;

/// <summary>A column, and the other names that people give it.</summary>
internal sealed record Column(string Name, params string[] Aliases)
{
    public static readonly Column Id = new(
        "id",
        "problem",
        "function",
        "name",
        "test function",
        "test problem",
        "problem name",
        "function name",
        "func",
        "instance"
    );

    public static readonly Column N = new("n", "dimension", "dim", "size", "nvar", "variables");

    public static readonly Column Start = new(
        "start",
        "x0",
        "initial point",
        "starting point",
        "start point",
        "initial guess",
        "initial",
        "ip",
        "init"
    );

    private string[] Spellings { get; } = [.. Aliases.Prepend(Name).Select(Normalise)];

    public static string Normalise(string heading) =>
        string.Concat(heading.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Its place in a normalised header, by its own name if that is there; -1 if it is absent.</summary>
    public int IndexIn(string[] header) =>
        Spellings.Select(name => Array.IndexOf(header, name)).FirstOrDefault(index => index >= 0, -1);

    public bool IsCalled(string heading) => Spellings.Contains(Normalise(heading));
}
