using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class AlNaemiStudy
{
    /// <summary>The percentages of the paper's Tables 2 and 4.</summary>
    private static readonly (int N, double Iterations, double Evaluations)[] Stated =
    [
        (100, 90.66, 89.9),
        (1000, 91.0, 92.9),
    ];

    public static Report Run(ExperimentRunner runner)
    {
        Experiment experiment = runner.Run("al-naemi", Preset.AlNaemi, ["prp", "ls", "hs", "gh"]);
        Report report = experiment.Report;
        (RunResult Printed, RunResult Ours)[] pairs = Pair(Printed("al-naemi-2022.csv"), report.Results);
        IEnumerable<Claim> claims =
            from stated in Stated
            let n = stated.N
            from measure in new[] { Measure.Iterations, Measure.Evaluations }
            let rows = pairs.Where(pair => pair.Ours.Case.N == n).Select(pair => pair.Printed)
            let printed = rows.Where(row => row.Method == "gh").Sum(measure.Of)
                / rows.Where(row => row.Method == "prp").Sum(measure.Of)
                ?? double.NaN
            let evidence = experiment.Examine(runs =>
                Evidence.OfSaving([.. runs.Where(run => run.Case.N == n)], "gh", "prp", measure, printed)
            )
            select new Claim(
                $"gh needs fewer {measure.Name} than prp at n = {n}",
                StatedAndSummed(measure == Measure.Iterations ? stated.Iterations : stated.Evaluations, printed),
                evidence
            );
        return Conclude(
            "Al-Naemi (2022)",
            [Experiment.TwoPrintedFigures, Experiment.FirstSteps, Evidence.RuleOfSaving],
            claims,
            [SideBySide("printed", "Printed and ours", "The paper lists Wood and Rosenbrock twice.", pairs)],
            ("", report)
        );
    }
}
