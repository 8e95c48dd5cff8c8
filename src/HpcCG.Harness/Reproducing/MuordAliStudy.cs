using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class MuordAliStudy
{
    private static readonly (string Method, string Rival, string Column, string RivalColumn)[] Contests =
    [
        ("n1", "hs", "dn1", "dhs"),
        ("n2", "prp", "dn2", "dpr"),
        ("n3", "ls", "dn3", "dls"),
    ];

    public static Report Run(ExperimentRunner runner)
    {
        Experiment experiment = runner.Run("muord-ali", Preset.MuordAli, ["hs", "n1", "prp", "n2", "ls", "n3"]);
        RunResult[] table = Printed("muord-ali-2024.csv");
        IEnumerable<Claim> claims =
            from contest in Contests
            from measure in new[] { Measure.Iterations, Measure.Evaluations }
            let printed = Ratio(table, contest.Column, contest.RivalColumn, measure)
            let evidence = experiment.Examine(runs =>
                Evidence.OfSaving(runs, contest.Method, contest.Rival, measure, printed)
            )
            select new Claim(
                $"{contest.Method} needs far fewer {measure.Name} than {contest.Rival}",
                Percent(printed),
                evidence
            )
            {
                Departure = "we run corrected formulas, and accelerate the rivals too",
            };
        return Conclude(
            "Muord and Ali (2024)",
            [
                "All six methods are accelerated alike. The paper's rows cannot be tied to functions, so only its totals are compared.",
                Experiment.FirstSteps,
                Evidence.RuleOfSaving,
            ],
            claims,
            [],
            ("", experiment.Report)
        );
    }
}
