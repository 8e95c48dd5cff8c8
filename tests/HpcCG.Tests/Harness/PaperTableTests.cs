using HpcCG.Harness;
using HpcCG.Harness.Reports;
using UglyToad.PdfPig;

namespace HpcCG.Tests.Harness;

/// <summary>Results as researchers keep them, and figures as journals print them.</summary>
public sealed class PaperTableTests : IDisposable
{
    private static readonly Suite Small = new(
        "small",
        [new("ext-rosenbrock", 20, "standard"), new("raydan1", 20, "standard"), new("hager", 20, "standard")]
    );

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(
        "---\nalgname: Steady\nsuccess: done, fine\n---\nP fine 0.5 0.0\nQ maxiter 60 3.1",
        "P//Steady 0.5; Q//Steady F",
        ""
    )]
    [InlineData("#Name Old\nP c 0.5\nQ d 60", "P//Old 0.5; Q//Old F", "")]
    [InlineData("name,exit,time\nP,c,0.4\nQ,d,60", "P//Quick 0.4; Q//Quick F", "those of 'Quick'")]
    [InlineData(
        "Some words.\n\n| name | n | A | B |\n|---|--:|---|---|\n| P | 10 | **31** | >1000 |\n\nMore, and more.",
        "P/10/A 31; P/10/B F",
        "iterations"
    )]
    [InlineData(
        "\\begin{tabular}{@{}lrr@{}}\n\\toprule % a & b\nFunction & $n$ & A \\\\ \\midrule\nP\\_1 & $1\\times 10^{3}$ &\n $\\mathbf{34}$ \\\\\n\\bottomrule\n\\end{tabular}",
        "P_1/1000/A 34",
        "iterations"
    )]
    [InlineData(
        "\\begin{tabular}{lrrrr}\n& \\multicolumn{2}{c}{A} & \\multicolumn{2}{c}{$\\beta^{B}$} \\\\\n\\cmidrule(lr){2-3}\nProblem & NI & NF & NI & NF \\\\\nP & 3 & 7 & F & F \\\\\n\\end{tabular}",
        "P//A 3 7; P//beta^B F",
        ""
    )]
    [InlineData(
        "Test functions\tA\t\n\tNOI\tNOF\nP\t31\t70\nSUM\t14\t63\nQ\t5\t7\nSum\t50\t140",
        "P//A 31 70; SUM//A 14 63; Q//A 5 7",
        "taken to name the problems"
    )]
    [InlineData(
        "Func.\tDim.\tA\t\n\t\tNOI\tNOF\nP\t5\t21\t90\nFunc.\tDim.\tA\t\n\t\tNOI\tNOF\nQ\t5\t8\t31",
        "P/5/A 21 90; Q/5/A 8 31",
        ""
    )]
    [InlineData(
        "problem,A,B\n,NI/NR/NF/NG,NI/NR/NF/NG\nP,10/2/25/20,NaN/NaN/NaN/NaN",
        "P//A 10 25 20; P//B F",
        "'NR' is not known"
    )]
    [InlineData("problem,n,method,iterations\nP,\"1,000\",A,31\nQ,1.500,A,2", "P/1000/A 31; Q/1500/A 2", "")]
    public void A_table_is_read_as_its_owner_means_it(string text, string runs, string warning)
    {
        static string Show(RunResult r) =>
            $"{r.Case.Id}/{r.Case.N}/{r.Method} "
            + (
                r.Converged
                    ? string.Join(
                        ' ',
                        new[] { r.Iterations, r.Evaluations, r.Gradients, r.Seconds }
                            .OfType<double>()
                            .Select(v => FormattableString.Invariant($"{v}"))
                    )
                    : "F"
            );
        ResultsReader reader = new();
        Assert.Equal(runs, string.Join("; ", reader.Merge([scratch.Write("Quick.txt", text)]).Select(Show)));
        Assert.True(
            warning == "" ? reader.Warnings.Count == 0 : reader.Warnings.Any(said => said.Contains(warning)),
            string.Join('\n', reader.Warnings)
        );
    }

    [Fact]
    public void A_size_that_may_have_been_written_with_three_decimals_is_refused() =>
        Assert.Contains(
            "ambiguous",
            Assert
                .Throws<InputException>(() =>
                    ResultsFile.Read(scratch.Write("r.csv", "problem;n;method;time\nP;100,000;A;0,5"))
                )
                .Message
        );

    [Fact]
    public void A_merge_matches_long_names_and_keeps_the_study_of_searches_and_warns_of_what_does_not_compare()
    {
        Report ours = new Bench(Small, ["hs", "fr"]) { VarySearch = true }.Run(scratch["r"]);
        string theirs = scratch.Write(
            "x.csv",
            "problem,n,method,iterations,gnorm\nExtended Rosenbrock,20,X,30,1e-7\nRaydan 1 function,20,X,47,1.4e-3"
        );
        Report merged = Report.FromFiles([scratch["r"], theirs]);
        Assert.Equal(["3 of 3", "3 of 3", "2 of 2 (1 not run)"], merged.Summaries[0].Rows.Select(row => row[1]));
        Assert.Contains(
            merged.Warnings,
            warning => warning.StartsWith("X counts as solved on 1 cases", StringComparison.Ordinal)
        );
        Assert.Equal(
            ours.Summaries.Single(table => table.Name == "searches").Rows,
            merged.Summaries.Single(table => table.Name == "searches").Rows
        );
        Assert.Contains(
            Report.FromFiles([scratch["r"], scratch.Write("y.csv", "problem,method,iterations\nF17,Y,3")]).Warnings,
            warning => warning.Contains("shares no case")
        );

        // The table that we print for a paper is such a table too.
        Assert.Equal(
            ours.Results.Select(run => (run.Method, run.Iterations)),
            ResultsFile.Read(scratch["r/problems.tex"]).Select(run => (run.Method, run.Iterations))
        );
    }

    [Fact]
    public void The_page_leads_with_its_profile()
    {
        new Bench(Small, ["hs"]).Run(scratch["r"]);
        Assert.Matches("</h1>\\s*<div class=\"figures\">\\s*<figure><svg", File.ReadAllText(scratch["r/report.html"]));
    }

    [Fact]
    public void A_PDF_embeds_its_font_and_is_legible_in_a_column()
    {
        Curve[] curves =
        [
            .. Enumerable
                .Range(1, 9)
                .Select(k => new Curve(
                    k == 1 ? new string('W', 30) + " = Dot(g, y - 0.1 * s) / Dot(d, y)" : $"method {k}",
                    [(1, k), (1e6, 1e-8)]
                )),
        ];
        new Plot("Title", "along", "upwards", curves) { LogBaseX = 10, IsLogY = true }.Save(scratch["p.pdf"]);
        Assert.Contains("/FontFile2", File.ReadAllText(scratch["p.pdf"]));
        using var pdf = PdfDocument.Open(scratch["p.pdf"]);
        var page = pdf.GetPage(1);
        Assert.Equal(252, page.Width, 0.5);
        Assert.All(new[] { "along", "upwards", "method 9", "10⁻⁸" }, label => Assert.Contains(label, page.Text));
        Assert.All(
            page.Letters,
            letter =>
                Assert.True(
                    letter is { PointSize: >= 7.5, EndBaseLine: { X: > 0 and < 252, Y: > 0 } },
                    $"{letter.Value} {letter.PointSize} {letter.EndBaseLine}"
                )
        );
    }
}
