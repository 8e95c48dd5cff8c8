using System.Text.RegularExpressions;
using System.Xml.Linq;
using HpcCG.Harness;
using HpcCG.Harness.Benching;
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
                ["B", "3 of 4 (1 not run)", "18", "100.0"],
            ],
            Report.Compare("t", Example, []).Summaries[0].Rows
        );

    [Fact]
    public void A_name_stays_text_in_every_kind_of_file()
    {
        RunResult run = Run(Hostile, Hostile, 1);
        Report.Compare(Hostile, [run], [Hostile]).Save(scratch["r"]);
        Assert.Equal(
            ["<script>\n//"],
            Regex.Matches(File.ReadAllText(scratch["r/report.html"]), "(?s)<script.{4}").Select(match => match.Value)
        );
        Assert.Contains("\n\"'=", File.ReadAllText(scratch["r/profile-iterations.csv"]));
        Assert.Contains(
            XDocument.Load(scratch["r/profile-iterations.svg"]).Descendants(),
            element => element.Value.StartsWith("=<script>", StringComparison.Ordinal)
        );
        Assert.Contains(@"\& \$a\_\{1\}\$ 50\% \textbackslash{}input\{b\}", File.ReadAllText(scratch["r/summary.tex"]));

        RowFormat format = new(Manifest.CurrentFormat, []);
        string row = format.Row(run);
        Assert.StartsWith("\"'=", row);
        Assert.Equal(Hostile, ResultsFile.Read(scratch.Write("r.csv", format.Header + row)).Single().Method);
    }

    [Fact]
    public void The_table_by_problem_has_the_best_in_bold_and_marks_failures()
    {
        Report.Compare("t", Example, []).Save(scratch["r"]);
        string table = File.ReadAllText(scratch["r/problems.tex"]);
        Assert.Contains(@"p1 & 1 & \textbf{10} & \textbf{10} \\", table);
        Assert.Contains(@"p2 & 1 & 8 & \textbf{4} \\", table);
        Assert.Contains(@"p3 & 1 & \textbf{5} & F \\", table);
    }

    [LatexFact]
    public void Every_table_and_plot_compiles_whatever_the_names()
    {
        string[] names = [Hostile, "β-Δ ‖g‖² ≤ x₁", "Moré–Łukšan [1]", "*日本 😀 ð"];
        RunResult[] runs =
        [
            .. Enumerable
                .Range(0, 160)
                .Select(k =>
                    Run(names[k / 4 % 4] + (k / 4), names[k % 4], 1 + (k * 7 % 11)) with
                    {
                        Evaluations = k + 1,
                    }
                ),
        ];
        Report.Compare(names[1], runs, names).Save(scratch["r"]);

        (int code, string log, _) = Programs.Run(
            "pdflatex",
            ["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "report.tex"],
            scratch["r"]
        );
        Assert.True(code == 0, log);
        Assert.DoesNotContain("Missing character", File.ReadAllText(scratch["r/report.log"]));
        Assert.Contains(@"\ensuremath{\beta}", File.ReadAllText(scratch["r/profile-iterations.tex"]));
        using var pdf = UglyToad.PdfPig.PdfDocument.Open(scratch["r/profile-iterations.pdf"]);
        Assert.Contains("β-Δ", pdf.GetPage(1).Text);
    }

    [BrowserFact]
    public void The_page_loads_in_a_browser_and_needs_nothing_else()
    {
        string page = Browse("");
        Assert.Contains("<title>Twelve</title>", page);
        Assert.Equal(
            (1, 12, 120),
            (Regex.Count(page, "<svg"), Cells(page, "summary").Length, Cells(page, "runs").Length)
        );
        Assert.DoesNotMatch("<link| src=", page);
    }

    [BrowserFact]
    public void A_table_sorts_by_number_and_filters_in_the_browser()
    {
        string page = Browse(
            """
            const heading = [...document.querySelectorAll("#runs th")].find(cell => cell.textContent === "iterations");
            heading.click();
            heading.click();
            const box = document.querySelector("#runs input");
            box.value = "P3";
            box.dispatchEvent(new Event("input"));
            """
        );
        string[][] rows = Cells(page, "runs");
        Assert.All(rows, row => Assert.Equal("p3", row[0]));
        Assert.Equal(
            Enumerable.Range(36, 12).Select(k => 1 + (k * 7 % 11)).OrderDescending().Select(count => $"{count}"),
            rows.Select(row => row[^1])
        );
    }

    private static string[][] Cells(string page, string table) =>
        [
            .. Regex
                .Match(page, $"(?s)<section id=\"{table}\">.*?<tbody>(.*?)</tbody>")
                .Groups[1]
                .Value.Split("<tr>")
                .Skip(1)
                .Select(row =>
                    Regex.Matches(row, "<td[^>]*>(.*?)</td>").Select(cell => cell.Groups[1].Value).ToArray()
                ),
        ];

    /// <summary>The page of twelve methods, after a script has acted as its reader.</summary>
    private string Browse(string actions)
    {
        RunResult[] runs =
        [
            .. Enumerable
                .Range(0, 120)
                .Select(k => Run($"p{k / 12}", k % 12 == 0 ? Hostile : $"m{k % 12}", 1 + (k * 7 % 11))),
        ];
        Report.Compare("Twelve", runs, []).Save(scratch["r"]);
        File.AppendAllText(scratch["r/report.html"], $"<script>{actions}</script>");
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
        return Programs.Run(BrowserFactAttribute.Chromium, arguments).Output;
    }

    private static RunResult Run(string problem, string method, int iterations, bool solved = true) =>
        new(new(problem, 1, "standard"), method, "", solved) { Iterations = iterations };
}
