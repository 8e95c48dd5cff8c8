using HpcCG.Harness;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Sif;
using HpcCG.Tests.Sif;

namespace HpcCG.Tests.Harness.Sif;

public sealed class SifFolderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SifFolderTests()
    {
        foreach (string name in new[] { "VALLEY", "MEMBRANE", "RING" })
            scratch.Write($"{name}.SIF", SifText.Sample(name));
    }

    private SifFolder Folder => new(scratch[""]) { CacheFolder = scratch["cache"] };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("unconstrained", "", 0, "VALLEY")]
    [InlineData("bounded,constrained", "", 0, "MEMBRANE RING")]
    [InlineData("Q", "", 3, "MEMBRANE")]
    [InlineData("?u", "50,500,5", 0, "VALLEY VALLEY:N=100")]
    [InlineData("*-2-2,QBR2-AN", "2000", 0, "MEMBRANE:P=32 RING")]
    public void Problems_are_chosen_by_class_and_size(string classes, string sizes, int least, string ids)
    {
        SifSelection selection = new(classes.Split(','))
        {
            Sizes = [.. sizes.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(n => (int)Repository.Number(n))],
            LeastSize = least,
        };
        Assert.Equal(ids.Split(' '), selection.From(Folder, []).Select(entry => entry.Decoded.Id));
    }

    [Fact]
    public void A_run_over_a_folder_leaves_out_bad_files_and_constraints_and_keeps_to_the_bounds()
    {
        scratch.Write("BAD.SIF", "NAME BAD\nVARIBLES\n");
        Registry registry = new() { Sif = Folder };
        Report report = new Bench(new SuiteRequest(registry).Load(), ["auto", "hs"])
        {
            Registry = registry,
            KeepPoints = true,
        }.Run(scratch["r"]);
        Assert.Equal(
            ["MEMBRANE", "MEMBRANE", "VALLEY", "VALLEY"],
            report.Results.Where(run => run.Converged).Select(run => run.Case.Id)
        );
        Assert.Contains(report.Warnings, warning => warning.Contains("BAD.SIF, line 2:"));
        Assert.Contains(report.Warnings, warning => warning.Contains("1 problems have constraints"));
        double[] membrane = Starts.ReadFile(Directory.GetFiles(scratch["r/points"], "MEMBRANE*hs*").Single());
        Assert.Equal((-0.25, 0), (membrane.Min(), membrane.Max()));
    }

    [Fact]
    public void A_file_with_the_name_of_a_built_in_problem_resumes_until_more_than_its_comments_change()
    {
        Report Run(string text)
        {
            scratch.Write("COSINE.SIF", text);
            Registry registry = new() { Sif = Folder };
            return new Bench(Suite.Load(scratch.Write("s.csv", "id\ncosine:n=7"), registry), ["hs"])
            {
                Registry = registry,
            }.Run(scratch["r"]);
        }

        string text = SifText.Sample("VALLEY");
        Report first = Run(text);
        Assert.Equal(new BenchCase("COSINE:N=7", 7, "standard"), first.Results.Single().Case);
        Assert.Equal(first.Results, Run("* A remark.\n" + text).Results);
        Assert.Contains(
            "the problem COSINE:N=7 changed",
            Assert.Throws<InputException>(() => Run(text.Replace("-0.5", "-0.6"))).Message
        );
    }

    [Fact]
    public void Compiled_code_is_kept_and_a_damaged_copy_is_never_run()
    {
        double Value() => Folder.Find("VALLEY:N=3,K=2").ValueAndGradient([1, 2, 3], new double[3]);
        Assert.Equal(2 + 2 + 1, Value());
        string kept = Directory.GetFiles(scratch["cache"]).Single();
        DateTime longAgo = new(2001, 1, 1);
        File.SetLastWriteTime(kept, longAgo);
        Assert.Equal((5, longAgo), (Value(), File.GetLastWriteTime(kept)));

        File.WriteAllBytes(kept, File.ReadAllBytes(kept)[..^100]);
        Assert.Equal(5, Value());
    }
}
