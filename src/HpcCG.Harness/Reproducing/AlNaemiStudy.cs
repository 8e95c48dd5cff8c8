using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class AlNaemiStudy
{
    private static readonly int[] Sizes = [100, 1000];

    public static Report Run(ExperimentRunner runner)
    {
        Experiment experiment = runner.Run("al-naemi", Preset.AlNaemi, ["prp", "ls", "hs", "gh"]);
        Report report = experiment.Report;
        (RunResult Printed, RunResult Ours)[] pairs = Pair(Printed("al-naemi-2022.csv"), report.Results);
        IEnumerable<Claim> claims =
            from n in Sizes
            from measure in new[] { Measure.Iterations, Measure.Evaluations }
            let rows = pairs.Where(pair => pair.Ours.Case.N == n).Select(pair => pair.Printed)
            let printed = rows.Where(row => row.Method == "gh").Sum(measure.Of)
                / rows.Where(row => row.Method == "prp").Sum(measure.Of)
                ?? double.NaN
            let evidence = experiment.Examine(runs =>
                Evidence.OfSaving([.. runs.Where(run => run.Case.N == n)], "gh", "prp", measure, printed)
            )
            select new Claim($"gh needs fewer {measure.Name} than prp at n = {n}", Percent(printed), evidence);
        return Conclude(
            "Al-Naemi (2022)",
            [
                "The printed percentages are from the sums of the paper's rows.",
                Experiment.FirstSteps,
                Evidence.RuleOfSaving,
            ],
            claims,
            [SideBySide("printed", "Printed and ours", "The paper lists Wood and Rosenbrock twice.", pairs)],
            ("", report)
        );
    }
}
