using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class NmlsStudy
{
    private const string Departure = "our nmprp is a reconstruction";

    public static Report Run(ExperimentRunner runner)
    {
        Part[] parts =
        [
            new("wolfe", runner.Run("nmls", Preset.NmlsWolfe, ["nmprp", "nmls"], "wolfe"), Printed("nmls-wolfe.csv")),
            new(
                "armijo",
                runner.Run("nmls-armijo", Preset.NmlsArmijo, ["nmprp", "nmls"], "armijo"),
                Printed("nmls-armijo.csv")
            ),
        ];
        (RunResult Printed, RunResult Ours)[] rows = [.. parts[1].Pairs.Where(pair => pair.Ours.Method == "nmls")];
        int exact = rows.Count(p =>
            p.Ours.Converged
            && p.Printed.Iterations == p.Ours.Iterations
            && p.Printed.Evaluations == p.Ours.Evaluations - 1
        );
        string[] notes =
        [
            "nmprp is a reconstruction. The paper counts trial points only, so its evaluations are set beside ours less one.",
            $"{exact} of the {rows.Length} nmls rows of Table 3 come out exactly, in iterations and evaluations. Longer runs hang on rounding.",
            Experiment.FirstSteps,
            Evidence.RuleOfCounts,
        ];
        IEnumerable<ReportTable> tables = parts.Select(part =>
            SideBySide($"{part.Name}-printed", $"{part.Name}: Printed and ours", "", part.Pairs, evaluationOffset: -1)
        );
        return Conclude(
            "Abubakar et al. (2022): NMLS",
            notes,
            parts.SelectMany(Claims),
            [.. tables],
            [.. parts.Select(part => (part.Name, part.Experiment.Report))]
        );
    }

    private static IEnumerable<Claim> Claims(Part part)
    {
        yield return Compare(part, "nmls solves more cases than nmprp", Solved);
        foreach (Measure measure in new[] { Measure.Iterations, Measure.Evaluations, Measure.Seconds })
        {
            yield return Compare(part, $"nmls is best in {measure.Name} more often", runs => Wins(runs, measure));
        }
    }

    private static Claim Compare(Part part, string text, Func<IReadOnlyList<RunResult>, Evidence> examine) =>
        new($"{part.Name}: {text}", examine(part.Printed).Figure, part.Experiment.Examine(examine))
        {
            Departure = Departure,
        };

    private static Evidence Solved(IReadOnlyList<RunResult> runs)
    {
        Comparison alone = new(runs, "nmls", "nmprp", new Measure("solved", _ => 1, 1));
        return new(
            $"{alone.Wins + alone.Ties} against {alone.Losses + alone.Ties}",
            Evidence.OfCounts(alone.Wins, alone.Losses)
        );
    }

    private static Evidence Wins(IReadOnlyList<RunResult> runs, Measure measure)
    {
        Comparison comparison = new(runs, "nmls", "nmprp", measure);
        return new(
            $"{comparison.Wins} against {comparison.Losses}",
            Evidence.OfCounts(comparison.Wins, comparison.Losses)
        );
    }

    private sealed record Part(string Name, Experiment Experiment, RunResult[] Printed)
    {
        public (RunResult Printed, RunResult Ours)[] Pairs => Pair(Printed, Experiment.Report.Results);
    }
}
