using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class LatifAlBaaliStudy
{
    private const string Baseline = "damped-bfgs";
    private const double Competitive = 1.5;
    private const string Departure = "the functions are our choice";

    private static readonly OrderedDictionary<string, int> Terms = new()
    {
        ["cg-bfgs:r=2"] = 2,
        ["cg-bfgs:r=4"] = 4,
        ["cg-bfgs:r=10"] = 10,
    };

    public static Report Run(ExperimentRunner runner)
    {
        (string Name, Report Report)[] parts =
        [
            (
                "armijo",
                runner.Run("latif-al-baali", Preset.LatifAlBaaliArmijo, [Baseline, .. Terms.Keys], "armijo").Report
            ),
            (
                "wolfe",
                runner.Run("latif-al-baali", Preset.LatifAlBaaliWolfe, [Baseline, .. Terms.Keys], "wolfe").Report
            ),
        ];
        string[] notes =
        [
            "The paper's figures and appendix were not available, so the 20 functions are our choice. It requires r <= n, so the claims leave out the other runs.",
            "Competitive is taken to mean at most 150% of the iterations. A direction that is not downhill is replaced by that of BFGS, and counts as a reset.",
            Evidence.RuleOfCost,
        ];
        return Conclude(
            "Latif and Al-Baali (2022)",
            notes,
            parts.SelectMany(part => Claims(part.Name, part.Report.Results)),
            [],
            parts
        );
    }

    private static IEnumerable<Claim> Claims(string search, IReadOnlyList<RunResult> results)
    {
        RunResult[] allowed = [.. results.Where(run => Terms.GetValueOrDefault(run.Method) <= run.Case.N)];
        yield return new Claim($"{search}: the hybrids solve every case", "all", Robustness(allowed))
        {
            Departure = Departure,
        };
        foreach (string hybrid in Terms.Keys)
        {
            var evidence = Evidence.OfCost(allowed, hybrid, Baseline, Measure.Iterations, Competitive, Competitive);
            yield return new Claim($"{search}: {hybrid} is competitive with BFGS", "in words", evidence)
            {
                Departure = Departure,
            };
        }
    }

    private static Evidence Robustness(RunResult[] results)
    {
        static string Tally(RunResult[] runs) => $"{runs.Count(run => run.Converged)} of {runs.Length}";
        RunResult[] hybrids = [.. results.Where(run => run.Method != Baseline)];
        RunResult[] failed = [.. hybrids.Where(run => !run.Converged)];
        bool isRounding = failed.Length > 0 && failed.All(run => run.Status == nameof(MinimizeStatus.RoundingLimit));
        return new Evidence(
            $"{Tally(hybrids)}, and BFGS {Tally([.. results.Except(hybrids)])}",
            failed.Length == 0 ? Verdict.Holds : Verdict.DoesNotHold,
            isRounding ? "Every failure is at the limit of rounding, which says nothing against the method." : null
        );
    }
}
