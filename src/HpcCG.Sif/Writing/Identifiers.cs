namespace HpcCG.Sif.Writing;

/// <summary>Makes distinct C# names from the names in a file, which may hold any character. Only letters and digits are kept.</summary>
internal sealed class Identifiers(params IEnumerable<string> reserved)
{
    private const int Longest = 40;

    private static readonly string[] Keywords =
    [
        .. """
            abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else enum
            event explicit extern false finally fixed float for foreach goto if implicit in int interface internal is lock long namespace
            new null object operator out override params private protected public readonly ref return sbyte sealed short sizeof stackalloc
            static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual void volatile while
            """.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries),
    ];

    private readonly HashSet<string> taken = [.. Keywords, .. reserved];

    public string Local(string name) =>
        Unique(Letters(name) is [>= 'a' and <= 'z', ..] and var word ? word : "v" + Letters(name));

    /// <summary>The name with a capital, after a prefix if it does not begin with a letter.</summary>
    public string Member(string name, string prefix) =>
        Unique(
            Letters(name) is [>= 'a' and <= 'z', ..] and var word
                ? char.ToUpperInvariant(word[0]) + word[1..]
                : prefix + Letters(name)
        );

    private static string Letters(string name) =>
        string.Concat(name.Where(char.IsAsciiLetterOrDigit).Take(Longest)).ToLowerInvariant();

    private string Unique(string name)
    {
        string candidate = name;
        for (int number = 2; !taken.Add(candidate); number++)
        {
            candidate = Invariant($"{name}{(char.IsDigit(name[^1]) ? "_" : "")}{number}");
        }

        return candidate;
    }
}
