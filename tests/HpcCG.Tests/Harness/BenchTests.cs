using HpcCG.Harness;

namespace HpcCG.Tests.Harness;

public sealed class BenchTests : IDisposable
{
    private readonly Scratch scratch = new();

    private static Suite Small => new("small", [.. Suite.Load("al-naemi", new Registry()).Cases.Take(4)]);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_run_that_is_cut_off_resumes_to_the_same_counts()
    {
        Bench bench = new(Small, ["hs", "nmls:t=0.2,power=2"]);
        using CancellationTokenSource source = new();
        void CancelIf(bool isTime)
        {
            if (isTime)
                source.Cancel();
        }

        Assert.ThrowsAny<OperationCanceledException>(() =>
            bench.Run(scratch["cut"], (done, _) => CancelIf(done == 4), source.Token)
        );

        // As a kill in the middle of a row leaves it.
        string saved = File.ReadAllText(scratch["cut/results.csv"]);
        File.WriteAllText(scratch["cut/results.csv"], saved[..^30]);
        Assert.Equal(Counts(bench.Run(scratch["whole"])), Counts(bench.Run(scratch["cut"])));
        Assert.Equal(saved.Split('\n')[..3], File.ReadAllLines(scratch["cut/results.csv"])[..3]);
    }

    [Fact]
    public void A_folder_with_other_results_is_left_alone_unless_told()
    {
        Bench bench = new(Small, ["hs"]);
        bench.Run(scratch["r"]);
        string saved = File.ReadAllText(scratch["r/results.csv"]);
        Bench[] others =
        [
            bench with
            {
                Methods = ["dy"],
            },
            bench with
            {
                Settings = new() { Norm = "2" },
            },
            bench with
            {
                CodeHash = "1",
            },
            bench with
            {
                Suite = new("small", [Small.Cases[0]]),
            },
        ];
        Assert.All(
            others,
            other =>
                Assert.Contains("--overwrite", Assert.Throws<InputException>(() => other.Run(scratch["r"])).Message)
        );
        Assert.Equal(saved, File.ReadAllText(scratch["r/results.csv"]));
        Assert.All(
            (others[0] with { Overwrite = true }).Run(scratch["r"]).Results,
            run => Assert.Equal("dy", run.Method)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Results_stored_by_a_release_open_and_resume_whole(int format)
    {
        string stored = Repository.PathOf($"tests/HpcCG.Tests/Data/format-{format}");
        Directory.CreateDirectory(scratch["r"]);
        foreach (var name in new[] { "results.csv", "settings.json" })
        {
            File.Copy(Path.Combine(stored, name), scratch[$"r/{name}"]);
        }

        Report report = new Bench(
            Suite.Load(Path.Combine(stored, "suite.csv"), new Registry()),
            ["auto", "nmls:t=0.2"]
        ).Run(scratch["r"]);
        Assert.Equal(4, report.Results.Count);
        Assert.Equal(
            File.ReadAllLines(Path.Combine(stored, "results.csv")),
            File.ReadAllLines(scratch["r/results.csv"])
        );
        Assert.Equal(report.Results, Report.FromFiles([scratch["r"]]).Results);
        Assert.Equal(ResultsFile.Read(Path.Combine(stored, "results.csv")), report.Results);
    }

    [Fact]
    public void A_run_that_throws_diverges_or_is_refused_is_a_row()
    {
        UserCode code = new();
        code.AddFile(
            scratch.Write(
                "own.cs",
                "[Objective] partial struct TooShort { public double Value(ReadOnlySpan<double> x) => x[5]; }"
            )
        );
        code.AddBeta("Dot(g, g) / Dot(d, y)");
        Registry registry = code.Compile();
        Suite suite = Suite.Load(scratch.Write("s.csv", "id,n\ntoo-short,2\nexplin1,10\nhager,30000\n"), registry);
        IReadOnlyList<RunResult> runs = new Bench(suite, ["bfgs", "dy", registry.OwnMethods[0]]) { Registry = registry }
            .Run(scratch["r"])
            .Results;
        Assert.Equal(["Error", "Error", "Error"], runs.Take(3).Select(run => run.Status));
        Assert.Equal([false, false, false, false, true, true], runs.Skip(3).Select(run => run.Converged));
        Assert.Equal((runs[7].Iterations, runs[7].Evaluations), (runs[8].Iterations, runs[8].Evaluations));
    }

    [Theory]
    [InlineData("Dot(g, z) / 2", "--beta(1,8): CS0103")]
    [InlineData("Dot(g, y) /", "--beta(1,12)")]
    [InlineData("1; } class A {", "--beta(1,1): CS1073")]
    [InlineData("g.ToArray()[0]", "--beta(1,1): HPCCG006")]
    public void A_mistake_is_shown_at_its_place_in_the_users_text(string expression, string place)
    {
        UserCode code = new();
        string message = Assert
            .Throws<InputException>(() =>
            {
                code.AddBeta(expression);
                code.Compile();
            })
            .Message;
        Assert.StartsWith(place, message);
        Assert.Contains($"\n    {expression}\n", message);
    }

    [Theory]
    [InlineData("arm", 2)]
    [InlineData("al-naemi", 4)]
    [InlineData("abdullah", 6)]
    public void A_reproduction_runs_to_its_verdicts(string paper, int claims)
    {
        Report report = Reproduction.Run(paper, scratch["r"]);
        Assert.Equal(claims, report.Summaries[0].Rows.Count);
        Assert.DoesNotContain(report.Summaries[0].Rows, row => row.Any(cell => cell.Contains("NaN")));
        Assert.DoesNotContain(report.Results, run => run.Status == "Error");
    }

    [LongTheory]
    [InlineData("muord-ali", 6)]
    [InlineData("nmls", 8)]
    [InlineData("latif-al-baali", 8)]
    public void A_long_reproduction_runs_to_its_verdicts(string paper, int claims) =>
        A_reproduction_runs_to_its_verdicts(paper, claims);

    [Fact]
    public void A_typed_quotient_of_integers_is_a_real_one()
    {
        UserCode code = new();
        code.AddBeta("typed = 1/2 * Dot(g, y) / Dot(d, y)");
        code.AddBeta("meant = 0.5 * Dot(g, y) / Dot(d, y)");
        IReadOnlyList<RunResult> runs = new Bench(new("one", [new("hager", 50, "standard")]), ["typed", "meant"])
        {
            Registry = code.Compile(),
        }
            .Run(scratch["r"])
            .Results;
        Assert.Equal((runs[1].Iterations, runs[1].Value), (runs[0].Iterations, runs[0].Value));
    }

    [Fact]
    public void Endless_brackets_are_refused_at_a_stated_depth() =>
        Assert.Contains(
            "at most 64 deep",
            Assert
                .Throws<InputException>(() =>
                    new UserCode().AddBeta(new string('(', 20_000) + "1" + new string(')', 20_000))
                )
                .Message
        );

    [Fact]
    public void The_folder_says_what_each_method_really_used_and_other_searches_can_be_tried()
    {
        Report report = new Bench(Small, ["hs", "lbfgs"]) { VarySearch = true }.Run(scratch["r"]);
        Assert.Matches(
            "(?s)\"hs\".*c2=0.4.*adaptive.*\"lbfgs\".*c2=0.9.*none",
            File.ReadAllText(scratch["r/settings.json"])
        );
        Assert.Contains(
            "\"firstStep\": \"unit\"",
            File.ReadAllText(scratch["r/searches/unit-first-step/settings.json"])
        );
        Assert.Equal(6 * 2, report.Summaries.Single(table => table.Name == "searches").Rows.Count);
    }

    private static (BenchCase, string, double?, double?, double?)[] Counts(Report report) =>
        [.. report.Results.Select(run => (run.Case, run.Method, run.Iterations, run.Evaluations, run.Value))];
}
