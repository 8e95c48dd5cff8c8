using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class LatifAlBaaliStudy
{
    private const string Baseline = "damped-bfgs";
    private const double Competitive = 1.5;

    private static readonly string[] Hybrids = ["cg-bfgs:r=2", "cg-bfgs:r=4", "cg-bfgs:r=10"];

    public static Report Run(ExperimentRunner laboratory)
    {
        (string Name, Report Report)[] parts =
        [
            ("armijo", laboratory.Run("latif-al-baali", Preset.LatifAlBaaliArmijo, [Baseline, .. Hybrids], "armijo")),
            ("wolfe", laboratory.Run("latif-al-baali", Preset.LatifAlBaaliWolfe, [Baseline, .. Hybrids], "wolfe")),
        ];
        return Conclude(
            "Latif and Al-Baali (2022)",
            [
                "The paper's figures and appendix were not available, so the 20 functions are our choice. Competitive is taken to mean at most 150% of the iterations.",
            ],
            parts.SelectMany(part => Claims(part.Name, part.Report.Results)),
            [],
            parts
        );
    }

    private static IEnumerable<Claim> Claims(string search, IReadOnlyList<RunResult> results)
    {
        RunResult[] runs = [.. results.Where(run => run.Method != Baseline)];
        yield return new Claim(
            $"{search}: the hybrids solve every case",
            "all",
            $"{runs.Count(run => run.Converged)} of {runs.Length}",
            runs.All(run => run.Converged)
        );
        foreach (string hybrid in Hybrids)
        {
            double ratio = Ratio(results, hybrid, Baseline, Measure.Iterations);
            yield return new Claim(
                $"{search}: {hybrid} is competitive with BFGS",
                "in words",
                Percent(ratio),
                ratio <= Competitive
            );
        }
    }
}
