using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class MuordAliStudy
{
    /// <summary>The last two are the percentages of the paper's Tables 2 to 4.</summary>
    private static readonly (
        string Method,
        string Rival,
        string Column,
        string RivalColumn,
        double Iterations,
        double Evaluations
    )[] Contests =
    [
        ("n1", "hs", "dn1", "dhs", 45, 68),
        ("n2", "prp", "dn2", "dpr", 43, 72),
        ("n3", "ls", "dn3", "dls", 46, 72),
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
                StatedAndSummed(measure == Measure.Iterations ? contest.Iterations : contest.Evaluations, printed),
                evidence
            )
            {
                Departure = "we run corrected formulas, and accelerate the rivals too",
            };
        return Conclude(
            "Muord and Ali (2024)",
            [
                "All six methods are accelerated alike. The paper's rows cannot be tied to functions, so only its totals are compared.",
                Experiment.TwoPrintedFigures,
                Experiment.FirstSteps,
                Evidence.RuleOfSaving,
            ],
            claims,
            [],
            ("", experiment.Report)
        );
    }
}
