using System.IO.Enumeration;
using System.Text.RegularExpressions;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Sif;

/// <summary>Chooses some of a folder's problems.</summary>
/// <param name="Classes">Kinds of problem, or patterns for CUTEst's classification. With none, all are chosen.</param>
internal sealed partial record SifSelection(params string[] Classes)
{
    public const string Unconstrained = "unconstrained";
    public const string Bounded = "bounded";
    public const string Constrained = "constrained";

    private static readonly string[] Kinds = [Unconstrained, Bounded, Constrained];

    public string[] Classes { get; } =
        Classes.FirstOrDefault(name =>
            !Kinds.Contains(name, StringComparer.OrdinalIgnoreCase) && !Pattern().IsMatch(name)
        )
            is { } unknown
            ? throw Spelling.Unknown("class", unknown, [.. Kinds, "a pattern such as SUR2-AN-V-0 or ?U"])
            : Classes;

    /// <summary>The sizes to aim at, among those that each file lists. With none, each file has its default.</summary>
    public IReadOnlyList<int> Sizes { get; init; } = [];

    public int LeastSize { get; init; }

    public int GreatestSize { get; init; } = int.MaxValue;

    /// <summary>A file that cannot be read is left out with a warning, so that it does not stop a run over a thousand others.</summary>
    public SifEntry[] From(SifFolder folder, ICollection<string> warnings)
    {
        (SifEntry[] Entries, string? Fault)[] files =
        [
            .. folder.Names.AsParallel().AsOrdered().Select(name => TryFile(folder, name)),
        ];
        foreach (string fault in files.Select(file => file.Fault).OfType<string>())
        {
            warnings.Add($"{fault} It is left out.");
        }

        return [.. files.SelectMany(file => file.Entries)];
    }

    /// <summary>Whether a problem is of a chosen size, and of a chosen class if it is from a SIF file.</summary>
    public bool Admits(int n, SifEntry? entry) =>
        n >= LeastSize && n <= GreatestSize && (entry is null || IsOfClass(entry));

    [GeneratedRegex(@"^[NCLQSO?*]([UXBNLQO?*]([RI?*]([-0-2?*].*)?)?)?$|\*", RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();

    private (SifEntry[], string?) TryFile(SifFolder folder, string name)
    {
        try
        {
            SifEntry usual = folder.Entry(name);
            IEnumerable<SifEntry> sized =
                !IsOfClass(usual) ? []
                : Sizes.Count == 0 ? [usual]
                : Sizes.Select(n => folder.Entry(usual.Source.IdNear(n))).Distinct();
            return ([.. sized.Where(entry => Admits(entry.Decoded.Start.Count, entry))], null);
        }
        catch (InputException exception)
        {
            return ([], exception.Message);
        }
    }

    private bool IsOfClass(SifEntry entry) =>
        Classes.Length == 0
        || Classes.Any(name =>
            Kinds.Contains(name, StringComparer.OrdinalIgnoreCase)
                ? name.Equals(entry.Kind, StringComparison.OrdinalIgnoreCase)
                : FileSystemName.MatchesSimpleExpression(name, entry.Source.File.Classification)
                    || FileSystemName.MatchesSimpleExpression(
                        name + (name.Length <= 4 ? "*" : "-*"),
                        entry.Source.File.Classification
                    )
        );
}
