using HpcCG.Tests.Generators.LoopPasses;

namespace HpcCG.Tests.Docs;

public class PassListingTests
{
    private const string Body = """
        var y = new double[x.Length];
        for (int i = 0; i < x.Length; i++) y[i] = Math.Exp(x[i]);
        return y[m];
        """;

    private const string Start = "```text\nobjective:\n";

    [Fact]
    public void The_manual_names_every_pass_and_shows_what_each_makes_of_its_example()
    {
        Stages stages = new(Body);
        IEnumerable<string> changed = stages.Passes.Where(
            (pass, k) => k == 0 || stages.Text(pass) != stages.Text(stages.Passes.ElementAt(k - 1))
        );
        static string Indent(string text) => "    " + text.Replace("\n", "\n    ", StringComparison.Ordinal);
        string listing =
            $"{Indent(Body)}\n"
            + string.Concat(changed.Select(pass => $"\nafter {pass}:\n{Indent(stages.Text(pass))}\n"));

        string path = Repository.PathOf("docs/generator.md");
        string page = File.ReadAllText(path);
        string shown = page.Split(Start)[1].Split("```")[0];
        if (Environment.GetEnvironmentVariable("HPCCG_ACCEPT") == "1")
        {
            File.WriteAllText(path, page.Replace(Start + shown, Start + listing, StringComparison.Ordinal));
            shown = listing;
        }

        Assert.Equal(listing, shown);
        Assert.All(stages.Passes, pass => Assert.Contains($"| {pass} |", page, StringComparison.Ordinal));
    }
}
