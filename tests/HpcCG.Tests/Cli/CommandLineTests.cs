using System.Diagnostics;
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
    [InlineData("", "--help")]
    public void Bad_input_exits_with_2_and_names_the_cause(string arguments, string cause)
    {
        (int code, _, string error) = Run(arguments);
        Assert.Equal(2, code);
        Assert.Contains(cause, error);
        Assert.DoesNotContain("   at ", error);
    }

    private (int Code, string Output, string Error) Run(string arguments)
    {
        using Process tool = Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [
                    Path.Combine(AppContext.BaseDirectory, "HpcCG.Cli.dll"),
                    .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                ]
            )
            {
                WorkingDirectory = scratch[""],
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        string output = tool.StandardOutput.ReadToEnd();
        string error = tool.StandardError.ReadToEnd();
        tool.WaitForExit();
        return (tool.ExitCode, output, error);
    }
}
