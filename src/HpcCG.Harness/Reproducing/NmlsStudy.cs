using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.ExperimentRunner;

namespace HpcCG.Harness.Reproducing;

internal static class NmlsStudy
{
    public static Report Run(ExperimentRunner laboratory)
    {
        (string Name, Report Report, RunResult[] Printed)[] parts =
        [
            ("wolfe", laboratory.Run("nmls", Preset.NmlsWolfe, ["nmprp", "nmls"], "wolfe"), Printed("nmls-wolfe.csv")),
            (
                "armijo",
                laboratory.Run("nmls-armijo", Preset.NmlsArmijo, ["nmprp", "nmls"], "armijo"),
                Printed("nmls-armijo.csv")
            ),
        ];
        (RunResult Printed, RunResult Ours)[] rows =
        [
            .. Pair(parts[1].Printed, parts[1].Report.Results).Where(pair => pair.Ours.Method == "nmls"),
        ];
        int exact = rows.Count(p =>
            p.Ours.Converged
            && p.Printed.Iterations == p.Ours.Iterations
            && p.Printed.Evaluations == p.Ours.Evaluations - 1
        );
        return Conclude(
            "Abubakar et al. (2022): NMLS",
            [
                "nmprp is a reconstruction. The paper counts trial points only, so its evaluations are set beside ours less one.",
                $"{exact} of the {rows.Length} nmls rows of Table 3 come out exactly, in iterations and evaluations. Longer runs hang on rounding.",
            ],
            parts.SelectMany(part => Claims(part.Name, part.Printed, part.Report.Results)),
            [
                .. parts.Select(part =>
                    SideBySide(
                        $"{part.Name}-printed",
                        $"{part.Name}: Printed and ours",
                        "",
                        Pair(part.Printed, part.Report.Results),
                        evaluationOffset: -1
                    )
                ),
            ],
            [.. parts.Select(part => (part.Name, part.Report))]
        );
    }

    private static IEnumerable<Claim> Claims(string search, RunResult[] printed, IReadOnlyList<RunResult> ours)
    {
        static int Solved(IEnumerable<RunResult> runs, string method) =>
            runs.Count(run => run.Method == method && run.Converged);
        static string Tally(IEnumerable<RunResult> runs) => $"{Solved(runs, "nmls")} against {Solved(runs, "nmprp")}";
        static string Wins(Profile profile) =>
            $"{Percent(profile.Share("nmls", 1))} against {Percent(profile.Share("nmprp", 1))}";

        yield return new Claim(
            $"{search}: nmls solves as many cases as nmprp",
            Tally(printed),
            Tally(ours),
            Solved(ours, "nmls") >= Solved(ours, "nmprp")
        );
        foreach (Measure measure in new[] { Measure.Iterations, Measure.Evaluations, Measure.Seconds })
        {
            Profile profile = new(ours, measure);
            yield return new Claim(
                $"{search}: nmls is best in {measure.Name} more often",
                Wins(new Profile(printed, measure)),
                Wins(profile),
                profile.Share("nmls", 1) > profile.Share("nmprp", 1)
            );
        }
    }
}
