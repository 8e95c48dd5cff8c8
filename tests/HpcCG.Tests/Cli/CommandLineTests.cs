using System.Text.Json;

namespace HpcCG.Tests.Cli;

public sealed class CommandLineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Solve_prints_one_object_and_its_point_can_be_the_next_start()
    {
        (int code, string output, _) = Run(
            "solve ext-rosenbrock --n 400 --start -1.2;1 --method hs --json --out x.txt --trace t.csv --plot t.svg"
        );
        JsonElement result = JsonDocument.Parse(output).RootElement;
        Assert.Equal(
            (0, "Converged", Minimizer.VectorBits),
            (code, result.GetProperty("status").GetString(), result.GetProperty("vectorBits").GetInt32())
        );
        Assert.Equal(result.GetProperty("iterations").GetInt32() + 2, File.ReadAllLines(scratch["t.csv"]).Length);
        Assert.Contains("gradient norm", File.ReadAllText(scratch["t.svg"]));
        Assert.Contains("after 0 iterations", Run("solve ext-rosenbrock --start x.txt --gtol 1e-6").Output);
    }

    [Fact]
    public void SIF_files_are_listed_evaluated_solved_and_benchmarked()
    {
        Assert.Matches("RING +QQR2-AN-2-2 +2 +2 +yes", Run("list --sif SIF").Output);
        Assert.Contains(
            "\"value\":13,\"gradient\":[2,8],\"constraints\":[7,12]",
            Run("evaluate RING --sif SIF --json").Output
        );
        Assert.Matches(
            "\"status\":\"Converged\".*\"multipliers\":\\[-.+,0\\]",
            Run("solve RING --sif SIF --json").Output
        );
        Assert.Equal(0, Run("solve membrane:p=9 --sif SIF --out x.json").Code);
        Assert.Equal(-0.25, JsonSerializer.Deserialize<double[]>(File.ReadAllText(scratch["x.json"])).Min());
        Assert.Matches(
            "mine +2 of 2",
            Run("bench --sif SIF --class unconstrained --n 10,100 --beta mine=Dot(g,y)/Dot(d,y) --out r").Output
        );
    }

    [Fact]
    public void A_solve_that_does_not_converge_exits_with_1() =>
        Assert.Equal(1, Run("solve ext-rosenbrock --max-iterations 1").Code);

    [Fact]
    public void List_shows_problems_methods_and_suites() =>
        Assert.Matches("(?s)dixmaanl.*nmls .*t=0.1,power=4.*latif-al-baali +80", Run("list").Output);

    [Theory]
    [InlineData("solve rosenbrok", "ext-rosenbrock")]
    [InlineData("solve ext-wood --n 10", "a multiple of 4")]
    [InlineData("solve hager --n many", "--n")]
    [InlineData("solve hager --method nmls:s=1", "Choose from: t, power")]
    [InlineData("solve hager --line-search wolfe:c1=0.95", "c1 must be")]
    [InlineData("solve hager --gtol -1", "not negative")]
    [InlineData("solve hager --start missing.csv", "no such file")]
    [InlineData("solve hager --out no/folder/x.txt", "does not exist")]
    [InlineData("bench --suite al-naemi", "--out")]
    [InlineData("reproduce nobody --out r", "al-naemi")]
    [InlineData("solve hager --gtol 1,000", "ambiguous")]
    [InlineData("solve hager --plot p.png", ".svg, .pdf, .tex or .csv")]
    [InlineData("solve hager --lower 2 --upper 1", "--lower[0] = 2")]
    [InlineData("solve hager --beta Norm(g)^2/dot(d,y)", "Pow(a, 2)")]
    [InlineData("time ext-wood --n 10", "a multiple of 4")]
    [InlineData("time --n 1e3 --seconds 0", "--seconds")]
    [InlineData("time --show-code", "your own code")]
    [InlineData("time ext-rosenbrock --start 1 --n 10", "nothing to time")]
    [InlineData("solve hager --out x.png", "as .png only by a problem that draws itself")]
    [InlineData("solve RING --sif SIF --method hs", "RING has constraints, which hs cannot honour")]
    [InlineData("bench --problem RING --sif SIF --out r", "a benchmark takes only bounds")]
    [InlineData("solve VALEY --sif SIF", "VALLEY")]
    [InlineData("export VALLEY:M=2 --sif SIF", "It has N=10,K=100")]
    [InlineData("bench --sif SIF --class unconstraned --out r", "Choose from: unconstrained")]
    [InlineData("bench --suite catalog --n 1,000 --out r", "ambiguous")]
    [InlineData("bench --out r", "--suite, --problem or --sif")]
    [InlineData("reproduce nmls --method hs --out r", "Only 'reproduce arm'")]
    [InlineData("", "--help")]
    public void Bad_input_exits_with_2_and_names_the_cause(string arguments, string cause)
    {
        (int code, _, string error) = Run(arguments);
        Assert.Equal(2, code);
        Assert.Contains(cause, error);
        Assert.DoesNotContain("   at ", error);
    }

    [Theory]
    [InlineData("solve hager --n 1e3", "n = 1000,")]
    [InlineData("solve hager --gtol 0,001", "tolerance 0.001")]
    [InlineData("solve hager --max-iterations 1", "Raise --max-iterations")]
    [InlineData("solve hager --preset abdullah --gtol 1e-3", "(?s)by zmm.*tolerance 0.001")]
    [InlineData("solve hager --method hs,nmls:t=0.2,power=2,fr", "(?s)by hs.*by nmls.*by fr")]
    [InlineData("solve hager --beta mine=Dot(g,y)/Dot(d,y)", "by mine")]
    [InlineData("list problems", "(?s)harkerp[^\n]*reconstructed.*mccormck[^\n]*unbounded")]
    public void What_people_type_is_understood(string arguments, string expected) =>
        Assert.Matches(expected, Run(arguments).Output);

    [Fact]
    public void The_sample_file_is_solved_with_parameters_and_bounds()
    {
        File.Copy(Repository.PathOf("samples/specs/hanging-chain.cs"), scratch["chain.cs"]);
        (int code, _, string error) = Run(
            "solve hanging-chain:stiffness=50 --spec chain.cs --n 40 --lower -2 --out x.txt"
        );
        double[] heights =
        [
            .. File.ReadLines(scratch["x.txt"])
                .Select(line => double.Parse(line, System.Globalization.CultureInfo.InvariantCulture)),
        ];

        Assert.Equal((0, -2), (code, heights.Min()));

        // Off the floor, each weight bends the chain by weight / stiffness.
        Assert.Equal(1.0 / 50, heights[0] - (2 * heights[1]) + heights[2], 1e-6);
        Assert.Contains("'half-hs' is not used", error);
    }

    [Fact]
    public void Several_methods_share_a_plot_of_their_convergence()
    {
        Run("solve hager --method hs,fr --plot c.csv");
        Assert.Equal(
            ["curve", "hs", "fr"],
            File.ReadLines(scratch["c.csv"]).Select(line => line.Split(',')[0]).Distinct()
        );
    }

    [Fact]
    public void Time_gives_each_pass_of_a_typed_formula_beside_hs_and_a_stream()
    {
        (int code, string output, _) = Run(
            "time --beta mine=Dot(g,y-0.1*k.Previous.Y)/Dot(d,y) --n 200,400 --seconds 0.1 --plot t.csv"
        );
        Assert.Equal(0, code);
        Assert.Matches(
            @"(?s)200 +\(stream\) +[\d.]+\s+hs +[\d.]+ +[\d.]+ +[\d.]+\+[\d.]+ +1 +1.00 +0\s+mine [^\n]* 3 +[\d.]+ +0\s+400 ",
            output
        );
        Assert.Equal(11, File.ReadAllLines(scratch["t.csv"]).Length);
    }

    [Fact]
    public void Time_shows_the_generated_code_and_the_machine_code() =>
        Assert.Matches(
            "(?s)IFormula.Combine.*Assembly listing for method [^\n]*GenRosenbrock[^\n]*Gradient.*Assembly listing for method CommandLineFormula",
            Run("time --beta Dot(g,y)/Dot(d,y) --show-code --show-disassembly").Output
        );

    [Fact]
    public void A_report_says_when_a_formula_brings_its_own_rules()
    {
        scratch.Write("s.csv", "id,n\nhager,10\n");
        Assert.Matches("bb +gll +its own +its own", Run("bench --suite s.csv --method bb --out r").Output);
    }

    [Fact]
    public void A_formula_of_the_users_may_have_the_name_of_a_baseline()
    {
        Assert.Contains(
            "by bb",
            Run("solve hager --beta bb=Dot(g,y)/Dot(d,y) --method bb --preconditioner bands")
                .Output.Replace("preconditioned ", "")
        );
        Assert.Contains("takes no --preconditioner", Run("solve hager --method bb --preconditioner bands").Error);
    }

    [LongFact]
    public void A_formula_is_added_to_a_finished_folder_which_then_reports()
    {
        const string bench = "bench --suite s.csv --out r --method hs --beta a=Dot(g,g)/Dot(d,y)";
        scratch.Write("s.csv", "id,n\nhager,10\npower,10\n");
        Run(bench);
        string before = File.ReadAllText(scratch["r/results.csv"]);

        Assert.Contains("hardly used", Run($"{bench} --method fr --direction up=g").Error);
        Assert.StartsWith(before, File.ReadAllText(scratch["r/results.csv"]));
        Assert.Matches(
            "(?s)hs +2 of 2.*a +2 of 2.*fr +2 of 2.*up +2 of 2.*adaptive",
            Run("report r --out merged").Output
        );
        Assert.Contains("other code", Run($"{bench.Replace("g,g", "g,y")} --method fr --direction up=g").Error);
    }

    private (int Code, string Output, string Error) Run(string arguments) =>
        Programs.Run(
            "dotnet",
            [
                Path.Combine(AppContext.BaseDirectory, "HpcCG.Cli.dll"),
                .. arguments
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(word => word == "SIF" ? Sif.SifText.Samples : word),
            ],
            scratch[""],
            new() { ["HPCCG_CACHE"] = scratch["cache"] }
        );
}
