using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class AbdullahStudy
{
    private static readonly string[] Rivals = ["fr", "hy"];

    public static Report Run(ExperimentRunner runner)
    {
        Experiment experiment = runner.Run("abdullah", Preset.Abdullah, [.. Rivals, "zmm"]);
        IEnumerable<Claim> claims =
            from rival in Rivals
            from measure in new[]
            {
                Measure.Iterations,
                new Measure("restarts", run => run.Restarts, 1),
                Measure.Evaluations,
            }
            let evidence = experiment.Examine(runs => Evidence.OfSaving(runs, "zmm", rival, measure))
            select new Claim($"zmm needs fewer {measure.Name} than {rival}", "not available", evidence)
            {
                Departure = "the sizes are our choice",
            };
        string[] notes =
        [
            "The paper's table was not available, and its sizes are our choice.",
            Experiment.FirstSteps,
            Evidence.RuleOfSaving,
        ];
        return Conclude("Abdullah (2019)", notes, claims, [], ("", experiment.Report));
    }
}
