using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Docs;

/// <summary>Run with HPCCG_ACCEPT=1 to rewrite what the pages say that their examples print.</summary>
public class SnippetTests
{
    private const string Tutorial = "docs/tutorial.md";

    /// <summary>Tests run side by side, so each example gets a console of its own.</summary>
    private const string OwnConsole = """
        public static class Console
        {
            public static System.IO.StringWriter Printed { get; } = new() { NewLine = "\n" };
            public static void WriteLine(object line) => Printed.WriteLine(line);
        }
        """;

    public static TheoryData<string> Pages => [.. ((IEnumerable<string>)Page.All).Where(name => name != Tutorial)];

    private static bool Accepts => Environment.GetEnvironmentVariable("HPCCG_ACCEPT") == "1";

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_example_is_a_program_that_prints_what_its_page_says(string name)
    {
        Page page = new(name);
        Match[] examples = page.Blocks("csharp");

        Compare(page, examples, [.. examples.Select(example => Run(example.Groups["code"].Value))]);
    }

    /// <summary>Its first block is a file of types, and each later one adds to the program.</summary>
    [Fact]
    public void The_tutorial_prints_what_it_says_and_draws_its_plot()
    {
        Page page = new(Tutorial);
        Match[] steps = page.Blocks("csharp");
        using Scratch folder = new();
        folder.Write("cooling.csv", page.Blocks("csv")[0].Groups["code"].Value);
        string program = string.Concat(
            steps[1..].Select(step => $"{step.Groups["code"]}Console.Printed.Write('|');\n")
        );
        string types = steps[0].Groups["code"].Value.Replace("using HpcCG;", "");

        string printed = Run(program.Replace("\"cooling.", $"@\"{folder["cooling."]}") + types);

        Compare(page, steps[1..], printed.Split('|'));
        string image = Repository.PathOf("docs/images/cooling.svg");
        if (Accepts)
            File.Copy(folder["cooling.svg"], image, overwrite: true);
        Assert.Equal(File.ReadAllLines(image).Length, File.ReadAllLines(folder["cooling.svg"]).Length);
    }

    /// <summary>.ci/outside builds and runs those samples.</summary>
    [Theory]
    [InlineData("fsharp", "samples/FSharp/Program.fs")]
    [InlineData("c", "samples/NativeLibrary/decay.h")]
    public void Code_in_another_language_is_that_of_a_sample(string language, string sample) =>
        Assert.Contains(
            Assert.Single(new Page("docs/hosts.md").Blocks(language)).Groups["code"].Value,
            File.ReadAllText(Repository.PathOf(sample))
        );

    /// <summary>An example that needs a launcher or a native library is only compiled.</summary>
    private static string Run(string source)
    {
        OutputKind kind = source.Contains("DllImport")
            ? OutputKind.DynamicallyLinkedLibrary
            : OutputKind.ConsoleApplication;
        Assembly program = Compiler.Generate(Compiler.Create(source + OwnConsole, kind, usings: "")).Load();
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            if (!source.Contains("BenchmarkRunner") && !source.Contains("Cluster.Start"))
                program.EntryPoint?.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        return program.GetType("Console").GetProperty("Printed").GetValue(null).ToString().ReplaceLineEndings("\n");
    }

    private static void Compare(Page page, Match[] examples, string[] printed)
    {
        // From the last, so that rewriting one does not move the others.
        foreach ((Match example, string actual) in examples.Zip(printed).Reverse())
        {
            Group shown = example.Groups["output"];
            if (shown.Success && Accepts)
                File.WriteAllText(
                    page.FullPath,
                    page.Text.Remove(shown.Index, shown.Length).Insert(shown.Index, actual)
                );
            else if (shown.Success)
                Assert.Equal(shown.Value, actual);
        }
    }
}
