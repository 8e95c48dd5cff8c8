using System.Diagnostics;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using HpcCG.Harness;
using HpcCG.Harness.Reports;

namespace HpcCG.Tests.Harness;

public sealed class ReportTests : IDisposable
{
    private const string Hostile = "=<script>document.title='x'</script> & $a_{1}$ 50% \\input{b} \"q\"";

    // A: ratios 1, 2, 1, 1, failed. B: 1, 1, failed, 4, failed. Nobody solves p5, and A takes no iterations on p4.
    private static readonly RunResult[] Example =
    [
        Run("p1", "A", 10),
        Run("p1", "B", 10),
        Run("p2", "A", 8),
        Run("p2", "B", 4),
        Run("p3", "A", 5),
        Run("p3", "B", 1, solved: false),
        Run("p4", "A", 0),
        Run("p4", "B", 4),
        Run("p5", "A", 3, solved: false),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1, 0.6, 0.4)]
    [InlineData(1.99, 0.6, 0.4)]
    [InlineData(2, 0.8, 0.4)]
    [InlineData(4, 0.8, 0.6)]
    [InlineData(1e9, 0.8, 0.6)]
    public void A_profile_matches_an_example_with_failures_ties_and_zero_iterations(double factor, double a, double b)
    {
        Profile profile = new(Example, Measure.Iterations);
        Assert.Equal((a, b), (profile.Share("A", factor), profile.Share("B", factor)));
    }

    [Fact]
    public void Totals_cover_only_the_cases_that_every_method_solved() =>
        Assert.Equal(
            [
                ["A", "4 of 5", "18", "100.0"],
                ["B", "3 of 5", "18", "100.0"],
            ],
            Report.Compare("t", Example, []).Summaries[0].Rows
        );

    [Fact]
    public void A_name_stays_text_in_every_kind_of_file()
    {
        RunResult run = Run(Hostile, Hostile, 1);
        Report.Compare(Hostile, [run], [Hostile]).Save(scratch["r"]);
        Assert.DoesNotContain("<script", File.ReadAllText(scratch["r/report.html"]));
        Assert.Contains(
            XDocument.Load(scratch["r/profile-iterations.svg"]).Descendants(),
            element => element.Value.StartsWith("=<script>", StringComparison.Ordinal)
        );
        Assert.Contains(@"\& \$a\_\{1\}\$ 50\% \textbackslash{}input\{b\}", File.ReadAllText(scratch["r/summary.tex"]));

        string row = ResultsFile.FormatRow(run);
        Assert.StartsWith("\"'=", row);
        Assert.Equal(Hostile, ResultsFile.Read(scratch.Write("r.csv", $"{ResultsFile.Header}\n{row}")).Single().Method);
    }

    [BrowserFact]
    public void The_page_loads_in_a_browser_and_needs_nothing_else()
    {
        Report
            .Compare(
                "Twelve",
                [
                    .. Enumerable
                        .Range(0, 120)
                        .Select(k => Run($"p{k / 12}", k % 12 == 0 ? Hostile : $"m{k % 12}", 1 + (k * 7 % 11))),
                ],
                []
            )
            .Save(scratch["r"]);
        string[] arguments =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            $"--user-data-dir={scratch["profile"]}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--dump-dom",
            new Uri(scratch["r/report.html"]).AbsoluteUri,
        ];
        using Process browser = Process.Start(
            new ProcessStartInfo(BrowserFactAttribute.Chromium, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        browser.BeginErrorReadLine();
        string page = browser.StandardOutput.ReadToEnd();
        browser.WaitForExit();

        Assert.Contains("<title>Twelve</title>", page);
        Assert.Equal((1, 1 + 12 + 1 + 120), (Regex.Count(page, "<svg"), Regex.Count(page, "<tr>")));
        Assert.DoesNotMatch("<script|<link| src=", page);
    }

    private static RunResult Run(string problem, string method, int iterations, bool solved = true) =>
        new(new(problem, 1, "standard"), method, "", solved) { Iterations = iterations };
}
