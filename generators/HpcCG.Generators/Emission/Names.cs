using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Generators.Emission;

/// <summary>Hands out the local names of one method: the user's own where they are free.</summary>
internal sealed class Names
{
    private readonly HashSet<string> taken =
    [
        "owner",
        "pass",
        "chunk",
        "step",
        "x",
        "d",
        "alpha",
        "buffers",
        "_",
        "var",
        "nint",
        "nuint",
        "TMode",
        "gradient",
        "diagonal",
        "band1",
        "band2",
        "band3",
        "band4",
        "done",
        "rowTables",
        "hessian",
        "xStart",
        "dStart",
        "UserValue",
    ];

    private readonly Dictionary<string, int> suffixes = [];

    public string Fresh(string wanted)
    {
        // The members and aliases that generated code adds have this prefix. The compiler's own names, as in a query, are not C#.
        bool isUsable = !wanted.StartsWith("HpcCG", StringComparison.Ordinal) && SyntaxFacts.IsValidIdentifier(wanted);
        wanted = isUsable ? wanted : "local";
        string name = wanted;
        while (!taken.Add(name))
        {
            suffixes[wanted] = suffixes.TryGetValue(wanted, out int suffix) ? suffix + 1 : 2;
            name = $"{wanted}{(char.IsDigit(wanted[wanted.Length - 1]) ? "_" : "")}{suffixes[wanted]}";
        }

        return
            SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None
            && SyntaxFacts.GetContextualKeywordKind(name) == SyntaxKind.None
            ? name
            : "@" + name;
    }
}
