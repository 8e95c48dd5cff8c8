using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Docs;

public partial class SnippetTests
{
    public static TheoryData<string> Pages =>
        [
            "README.md",
            "samples/README.md",
            .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}"),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_example_is_a_program_that_runs_and_every_link_leads_somewhere(string page)
    {
        string text = File.ReadAllText(Repository.PathOf(page));
        foreach (string source in CodeBlock().Matches(text).Select(match => match.Groups[1].Value))
        {
            System.Reflection.Assembly program = Compiler
                .Generate(Compiler.Create(source, OutputKind.ConsoleApplication, usings: ""))
                .Load();
            if (!source.Contains("BenchmarkRunner") && !source.Contains("Cluster.Start"))
                program.EntryPoint.Invoke(null, [Array.Empty<string>()]);
        }

        string folder = Path.GetDirectoryName(Repository.PathOf(page));
        Assert.All(
            LocalLink().Matches(text),
            link => Assert.True(Path.Exists(Path.Combine(folder, link.Groups[1].Value)), link.Value)
        );
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\]\((?!https:|#)([^)#]+)")]
    private static partial Regex LocalLink();
}
