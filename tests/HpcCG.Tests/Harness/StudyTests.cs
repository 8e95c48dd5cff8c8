using HpcCG.Harness;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;
using HpcCG.Harness.Sif;
using HpcCG.Problems;

namespace HpcCG.Tests.Harness;

/// <summary>The controls of a study: settings for each method, tolerances, sizes, ranges, starts, measures and changed code.</summary>
public sealed class StudyTests : IDisposable
{
    private const string Formulas = """
        static class Helper { public static double Damp(double b) => Max(b, 0); }
        [Formula("one")] partial struct One { public double Beta(Step k) => Helper.Damp(Dot(k.G, k.Y) / Dot(k.D, k.Y)); }
        [Formula("two")] partial struct Two { public double Beta(Step k) => Dot(k.G, k.G) / Dot(k.D, k.Y); }
        """;

    private static readonly Suite Small = new(
        "small",
        [new("ext-rosenbrock", 10, "standard"), new("raydan1", 10, "standard")]
    );

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_methods_own_settings_are_those_of_a_run_that_gives_them_to_all()
    {
        Report own = new Bench(
            Small,
            ["hs", "fr@search=armijo:rho=0.3@restart=powell@first-step=inverse-gradient-norm@label=FR"]
        ).Run(scratch["a"]);
        SolveSettings settings = new()
        {
            LineSearch = "armijo:rho=0.3",
            Restart = "powell",
            FirstStep = "inverse-gradient-norm",
        };
        Report shared = new Bench(Small, ["fr"]) { Settings = settings }.Run(scratch["b"]);
        Assert.Equal(shared.Results.Select(Counts), own.Results.Where(run => run.Method == "FR").Select(Counts));
        Assert.Equal(
            new Bench(Small, ["hs"]).Run(scratch["c"]).Results.Select(Counts),
            own.Results.Where(run => run.Method == "hs").Select(Counts)
        );

        // Backtracking takes a gradient only where it stops.
        Assert.All(shared.Results, run => Assert.Equal(run.Iterations + 1, run.Gradients));
        Assert.Contains(shared.Results, run => run.Evaluations > run.Gradients);
        Assert.Contains(
            "the method FR changed",
            Assert.Throws<InputException>(() => new Bench(Small, ["hs", "dy@label=FR"]).Run(scratch["a"])).Message
        );
    }

    [Fact]
    public void Every_rule_for_the_first_step_is_accepted()
    {
        string[] methods = [.. Enum.GetNames<FirstStep>().Select(rule => $"hs@first-step={Spelling.Kebab(rule)}")];
        Assert.All(new Bench(Small, methods).Run(scratch["r"]).Results, run => Assert.True(run.Converged, run.Method));
    }

    [Theory]
    [InlineData("hs@serch=exact", "Choose from: search")]
    [InlineData("hs@powell", "@name=value")]
    [InlineData("hs@label=A;fr@label=A", "label 'A'")]
    [InlineData("hz:eta=0.01;hz:eta=0.4", "hz has no parameters")]
    [InlineData("dl:t=1:0", "never reaches")]
    [InlineData("dl:t=0:0:1", "never reaches")]
    [InlineData("dl:t=0:1e-9:1", "too many")]
    public void A_bad_method_is_refused_before_anything_runs(string methods, string cause)
    {
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => new Bench(Small, methods.Split(';')).Run(scratch["r"])).Message
        );
        Assert.False(Directory.Exists(scratch["r"]));
    }

    [Theory]
    [InlineData("a:t=0:0.1:0.3", "a:t=0 a:t=0.1 a:t=0.2 a:t=0.3")]
    [InlineData("a:t=1e-3:x10:0.1@b=c:d=2", "a:t=0.001@b=c:d=2 a:t=0.01@b=c:d=2 a:t=0.1@b=c:d=2")]
    [InlineData("a:p=1:2,q=0.1:-0.1:0", "a:p=1,q=0.1 a:p=1,q=0 a:p=2,q=0.1 a:p=2,q=0")]
    public void A_range_stands_for_each_of_its_values(string text, string expanded) =>
        Assert.Equal(expanded.Split(' '), Ranges.Expand(text));

    [Fact]
    public void A_range_of_a_parameter_is_plotted_against_its_cost()
    {
        Report report = new Bench(Small, ["hs", "dl:t=0.01:x10:10@label=DL"]).Run(scratch["r"]);
        var points = report.Plots.Single(plot => plot.Name == "parameter-t").Plot.Curves.Single().Points;
        Assert.Equal([0.01, 0.1, 1, 10], points.Select(point => point.X));
        double product = report
            .Results.Where(run => run.Method == "DL (t=1)")
            .Aggregate(1.0, (all, run) => all * run.Evaluations.Value);
        Assert.Equal(Math.Sqrt(product), points[2].Y, 1e-9);
    }

    [Fact]
    public void A_relative_tolerance_is_a_share_of_the_gradient_at_the_start()
    {
        RunResult Run(SolveSettings settings, string folder) =>
            new Bench(Small, ["hs"]) { Settings = settings }
                .Run(scratch[folder])
                .Results[0];

        // At (-1.2, 1) the largest slope of Rosenbrock's function is 215.6.
        RunResult relative = Run(new() { RelativeTolerance = 1e-2 }, "a");
        Assert.True(relative.Converged && relative.GradientNorm > 1e-3);
        Assert.Equal(Counts(Run(new() { GradientTolerance = 2.156 }, "b")), Counts(relative));
    }

    [Fact]
    public void The_report_says_when_first_steps_were_not_counted_and_the_classical_preset_takes_none()
    {
        static bool Says(Report report) =>
            report.Warnings.Any(warning => warning.Contains("not counted as evaluations"));
        Assert.True(Says(new Bench(Small, ["hs"]).Run(scratch["a"])));
        Assert.True(Says(Report.FromFiles([Repository.PathOf("tests/HpcCG.Tests/Data/format-2")])));
        Report classical = new Bench(Small, ["auto", "hs", "lbfgs", "bfgs"])
        {
            Settings = Presets.Find("classical").Settings,
        }.Run(scratch["b"]);
        Assert.All(classical.Results, run => Assert.Equal((true, 0.0), (run.Converged, run.Curvatures)));
        Assert.False(Says(classical));
    }

    [Fact]
    public void Sizes_and_starts_multiply_and_a_start_file_sets_its_own_size()
    {
        SuiteRequest request = new(new Registry())
        {
            Problems = ["raydan1"],
            Selection = new SifSelection { Sizes = [4, 6] },
            Starts = ["random:seed=1:2", scratch.Write("X0.txt", "1\n2\n3")],
        };
        Report report = new Bench(request.Load(), ["hs"]) { Settings = new() { MaxIterations = 0 } }.Run(scratch["r"]);
        Assert.Equal(
            ["4 random:seed=1", "4 random:seed=2", "3 file:x0.txt", "6 random:seed=1", "6 random:seed=2"],
            report.Results.Select(run => $"{run.Case.N} {run.Case.Start}")
        );
        Assert.Equal(Catalog.Find("raydan1").Value([1, 2, 3]), report.Results[2].Value.Value, 1e-12);
        Assert.Equal(report.Results, ResultsFile.Read(scratch["r/results.csv"]));
    }

    [Fact]
    public void A_random_start_is_uniform_and_depends_only_on_its_seed()
    {
        double[] Draw(string pattern) => Starts.Create(Catalog.Find("raydan1"), pattern, 10_000);
        double[] x = Draw("random:seed=7,low=2,high=4");
        Assert.All(
            x.CountBy(value => (int)(4 * value)),
            bin => Assert.True(bin is { Key: >= 8 and < 16, Value: > 1100 and < 1400 })
        );
        Assert.Equal(x, Draw("Random: high=4, low=2, seed=7"));
        Assert.NotEqual(x, Draw("random:seed=8,low=2,high=4"));

        // The first output of SplitMix64 from a state of zero is 0xE220A8397B1DCDAF. The standard start is 1.
        Assert.Equal(2 * (0xE220A8397B1DCDAF / Math.Pow(2, 64)), Draw("random:seed=0")[0], 1e-15);
    }

    [Fact]
    public void Only_the_rows_of_code_that_has_changed_are_refused()
    {
        Report Run(string source, bool reruns = false)
        {
            Registry registry = Compile(source, out string hash);
            return new Bench(Small, ["hs", .. registry.OwnMethods])
            {
                Registry = registry,
                CodeHash = hash,
                RerunChanged = reruns,
            }.Run(scratch["r"]);
        }

        IReadOnlyList<RunResult> first = Run(Formulas).Results;
        string longer =
            "// A remark.\n"
            + Formulas
            + "[Formula(\"three\")] partial struct Three { public double Beta(Step k) => 0; }";
        Assert.Equal(first, Run(longer).Results.Where(run => run.Method != "three"));

        string changed = longer.Replace("Max(b, 0)", "b / 2");
        string stored = File.ReadAllText(scratch["r/results.csv"]);
        Assert.Matches(
            "^2 of the results.*the method one changed",
            Assert.Throws<InputException>(() => Run(changed)).Message
        );
        Assert.Equal(stored, File.ReadAllText(scratch["r/results.csv"]));

        IReadOnlyList<RunResult> again = Run(changed, reruns: true).Results;
        Assert.Equal(first.Where(run => run.Method != "one"), again.Where(run => run.Method is "hs" or "two"));
        Assert.NotEqual(Counts(first[1]), Counts(again.First(run => run.Method == "one")));
    }

    [Fact]
    public void A_search_with_fields_is_new_for_each_solve()
    {
        Registry registry = Compile(
            """
            class Tiring : LineSearch
            {
                int searches;
                public override double Search(Line line, double first) => ++searches > 100 ? double.NaN : new WolfeSearch().Search(line, first);
            }
            """,
            out _
        );
        Report Run(string search) =>
            new Bench(Small, ["hs"])
            {
                Registry = registry,
                Settings = new() { LineSearch = search },
            }.Run(scratch[search]);
        Assert.Equal(Run("strong-wolfe").Results.Select(Counts), Run("tiring").Results.Select(Counts));
    }

    [Fact]
    public void The_restored_image_is_measured_and_shown_and_survives_a_merge()
    {
        Report report = RunSpec("salt-and-pepper", "salt-and-pepper:noise=0.3");
        Assert.InRange(report.Results.Single().Measures["psnr"], 35, 60);
        Report merged = Report.FromFiles([scratch["r"]]);
        Assert.Equal(report.Results, merged.Results);
        merged.Save(scratch["merged"]);
        Assert.Equal(
            3,
            File.ReadAllText(scratch["merged/report.html"]).Split("src=\"data:image/png;base64,iVBOR").Length - 1
        );
        Assert.Contains("psnr", File.ReadAllText(scratch["merged/problems.tex"]));
    }

    [Fact]
    public void The_sparse_signal_is_recovered() =>
        Assert.InRange(
            RunSpec("sparse-signal", "sparse-signal:seed=3").Results.Single().Measures["relative error"],
            0,
            0.06
        );

    [Fact]
    public void The_arm_is_tracked_by_the_users_formula_too()
    {
        Report report = Reproduction.RunArm(["one"], Compile(Formulas, out _), scratch["r"]);
        IReadOnlyList<string[]> rows = report.Summaries.Single(table => table.Name == "methods").Rows;
        Assert.Equal(["one", "200"], rows[1][..2]);
        Assert.NotEqual(rows[0][2], rows[1][2]);
    }

    private static (double?, double?, double?, double?) Counts(RunResult run) =>
        (run.Iterations, run.Evaluations, run.Gradients, run.Value);

    private Report RunSpec(string name, string id)
    {
        Registry registry = Compile(File.ReadAllText(Repository.PathOf($"samples/specs/{name}.cs")), out _);
        Suite suite = new SuiteRequest(registry) { Problems = [id] }.Load();
        return new Bench(suite, ["dk"])
        {
            Registry = registry,
            Settings = new() { RelativeTolerance = 1e-4 },
        }.Run(scratch["r"]);
    }

    private Registry Compile(string source, out string hash)
    {
        UserCode code = new();
        code.AddFile(scratch.Write("spec.cs", source));
        hash = code.Fingerprint;
        return code.Compile();
    }
}
