using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class AbdullahStudy
{
    private static readonly string[] Rivals = ["fr", "hy"];

    public static Report Run(ExperimentRunner laboratory)
    {
        Report report = laboratory.Run("abdullah", Preset.Abdullah, [.. Rivals, "zmm"]);
        IEnumerable<Claim> claims =
            from rival in Rivals
            from measure in new[]
            {
                Measure.Iterations,
                new Measure("restarts", run => run.Restarts, 1),
                Measure.Evaluations,
            }

            let ours = Ratio(report.Results, "zmm", rival, measure)
            select new Claim(
                $"zmm needs fewer {measure.Name} than {rival}",
                "not available",
                Percent(ours),
                ours <= 0.95
            );
        return Conclude(
            "Abdullah (2019)",
            [
                "The paper's table was not available, and its sizes are our choice. A saving holds when it is at least 5%.",
            ],
            claims,
            [],
            ("", report)
        );
    }
}
