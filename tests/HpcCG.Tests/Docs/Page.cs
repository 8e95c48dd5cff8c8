using System.Text.RegularExpressions;

namespace HpcCG.Tests.Docs;

/// <summary>A page of the manual, or a README.</summary>
internal sealed partial class Page(string relative)
{
    public static TheoryData<string> All =>
        [
            "README.md",
            "CONTRIBUTING.md",
            "samples/README.md",
            .. InPackages,
            .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}"),
        ];

    public static IEnumerable<string> InPackages =>
        Directory
            .GetDirectories(Repository.PathOf("src"))
            .Select(folder => $"src/{Path.GetFileName(folder)}/README.md")
            .Where(readme => File.Exists(Repository.PathOf(readme)));

    public string FullPath { get; } = Repository.PathOf(relative);

    public string Text => File.ReadAllText(FullPath);

    /// <summary>The targets of its links that do not lead to the web.</summary>
    public IEnumerable<string> LocalLinks => LocalLink().Matches(Prose).Select(link => link.Groups[1].Value);

    /// <summary>What a link names each heading by.</summary>
    public IEnumerable<string> Anchors =>
        Heading()
            .Matches(Prose)
            .Select(heading => Punctuation().Replace(heading.Groups[1].Value.ToLowerInvariant(), "").Replace(' ', '-'));

    private string Prose => Block().Replace(Text, "");

    /// <summary>Each has the group "code", and the group "output" if the page says what it prints.</summary>
    public Match[] Blocks(string language) =>
        [.. Block().Matches(Text).Where(block => block.Groups["language"].Value == language)];

    [GeneratedRegex(
        "```(?<language>[a-z]*)\n(?<code>.*?)```\n((\nRun it[^\n]*\n)?\nIt prints:\n\n```text\n(?<output>.*?)```)?",
        RegexOptions.Singleline
    )]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?!https:)([^)]+)")]
    private static partial Regex LocalLink();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
