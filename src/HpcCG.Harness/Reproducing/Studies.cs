using HpcCG.Harness.Reports;
using static HpcCG.Harness.Reproducing.Laboratory;

namespace HpcCG.Harness.Reproducing;

// A printed saving is taken to hold when at least half of it appears.

internal static class AlNaemiStudy
{
    public static Report Run(Laboratory laboratory)
    {
        Report report = laboratory.Run("al-naemi", Preset.AlNaemi, ["prp", "ls", "hs", "gh"]);
        (RunResult Printed, RunResult Ours)[] pairs = Pair(Printed("al-naemi-2022.csv"), report.Results);
        IEnumerable<Claim> claims =
            from n in new[] { 100, 1000 }
            from measure in new[] { Measure.Iterations, Measure.Evaluations }
            let rows = pairs.Where(pair => pair.Ours.Case.N == n).Select(pair => pair.Printed)
            let printed = rows.Where(row => row.Method == "gh").Sum(measure.Of) / rows.Where(row => row.Method == "prp").Sum(measure.Of) ?? double.NaN
            let ours = Ratio(report.Results.Where(run => run.Case.N == n), "gh", "prp", measure)
            select new Claim($"gh needs fewer {measure.Name} than prp at n = {n}", Percent(printed), Percent(ours), ours <= (1 + printed) / 2);
        return Conclude(
            "Al-Naemi (2022)",
            ["The printed percentages are from the sums of the paper's rows. A saving holds when at least half of it appears."],
            claims,
            [SideBySide("printed", "Printed and ours", "The paper lists Wood and Rosenbrock twice.", pairs)],
            ("", report));
    }
}

internal static class AbdullahStudy
{
    public static Report Run(Laboratory laboratory)
    {
        Report report = laboratory.Run("abdullah", Preset.Abdullah, ["fr", "hy", "zmm"]);
        IEnumerable<Claim> claims =
            from rival in new[] { "fr", "hy" }
            from measure in new[] { Measure.Iterations, new Measure("restarts", run => run.Restarts, 1), Measure.Evaluations }
            let ours = Ratio(report.Results, "zmm", rival, measure)
            select new Claim($"zmm needs fewer {measure.Name} than {rival}", "not available", Percent(ours), ours <= 0.95);
        return Conclude("Abdullah (2019)", ["The paper's table was not available, and its sizes are our choice. A saving holds when it is at least 5%."], claims, [], ("", report));
    }
}

internal static class MuordAliStudy
{
    private static readonly (string Method, string Rival, string Column, string RivalColumn)[] Contests = [("n1", "hs", "dn1", "dhs"), ("n2", "prp", "dn2", "dpr"), ("n3", "ls", "dn3", "dls")];

    public static Report Run(Laboratory laboratory)
    {
        Report report = laboratory.Run("muord-ali", Preset.MuordAli, ["hs", "n1", "prp", "n2", "ls", "n3"]);
        RunResult[] table = Printed("muord-ali-2024.csv");
        IEnumerable<Claim> claims =
            from contest in Contests
            from measure in new[] { Measure.Iterations, Measure.Evaluations }
            let printed = Ratio(table, contest.Column, contest.RivalColumn, measure)
            let ours = Ratio(report.Results, contest.Method, contest.Rival, measure)
            select new Claim($"{contest.Method} needs far fewer {measure.Name} than {contest.Rival}", Percent(printed), Percent(ours), ours <= (1 + printed) / 2);
        return Conclude(
            "Muord and Ali (2024)",
            ["All six methods are accelerated alike. The paper's rows cannot be tied to functions, so only its totals are compared. A saving holds when at least half of it appears."],
            claims,
            [],
            ("", report));
    }
}

internal static class NmlsStudy
{
    public static Report Run(Laboratory laboratory)
    {
        (string Name, Report Report, RunResult[] Printed)[] parts =
        [
            ("wolfe", laboratory.Run("nmls", Preset.NmlsWolfe, ["nmprp", "nmls"], "wolfe"), Printed("nmls-wolfe.csv")),
            ("armijo", laboratory.Run("nmls-armijo", Preset.NmlsArmijo, ["nmprp", "nmls"], "armijo"), Printed("nmls-armijo.csv")),
        ];
        (RunResult Printed, RunResult Ours)[] rows = [.. Pair(parts[1].Printed, parts[1].Report.Results).Where(pair => pair.Ours.Method == "nmls")];
        int exact = rows.Count(p => p.Ours.Converged && p.Printed.Iterations == p.Ours.Iterations && p.Printed.Evaluations == p.Ours.Evaluations - 1);
        return Conclude(
            "Abubakar et al. (2022): NMLS",
            [
                "nmprp is a reconstruction. The paper counts trial points only, so its evaluations are set beside ours less one.",
                $"{exact} of the {rows.Length} nmls rows of Table 3 come out exactly, in iterations and evaluations. Longer runs hang on rounding.",
            ],
            parts.SelectMany(part => Claims(part.Name, part.Printed, part.Report.Results)),
            [.. parts.Select(part => SideBySide($"{part.Name}-printed", $"{part.Name}: Printed and ours", "", Pair(part.Printed, part.Report.Results), evaluationOffset: -1))],
            [.. parts.Select(part => (part.Name, part.Report))]);
    }

    private static IEnumerable<Claim> Claims(string search, RunResult[] printed, IReadOnlyList<RunResult> ours)
    {
        static int Solved(IEnumerable<RunResult> runs, string method) => runs.Count(run => run.Method == method && run.Converged);
        static string Tally(IEnumerable<RunResult> runs) => $"{Solved(runs, "nmls")} against {Solved(runs, "nmprp")}";
        static string Wins(Profile profile) => $"{Percent(profile.Share("nmls", 1))} against {Percent(profile.Share("nmprp", 1))}";

        yield return new Claim($"{search}: nmls solves as many cases as nmprp", Tally(printed), Tally(ours), Solved(ours, "nmls") >= Solved(ours, "nmprp"));
        foreach (Measure measure in new[] { Measure.Iterations, Measure.Evaluations, Measure.Seconds })
        {
            Profile profile = new(ours, measure);
            yield return new Claim($"{search}: nmls is best in {measure.Name} more often", Wins(new Profile(printed, measure)), Wins(profile), profile.Share("nmls", 1) > profile.Share("nmprp", 1));
        }
    }
}

internal static class LatifAlBaaliStudy
{
    private const string Baseline = "damped-bfgs";
    private const double Competitive = 1.5;

    private static readonly string[] Hybrids = ["cg-bfgs:r=2", "cg-bfgs:r=4", "cg-bfgs:r=10"];

    public static Report Run(Laboratory laboratory)
    {
        (string Name, Report Report)[] parts =
        [
            ("armijo", laboratory.Run("latif-al-baali", Preset.LatifAlBaaliArmijo, [Baseline, .. Hybrids], "armijo")),
            ("wolfe", laboratory.Run("latif-al-baali", Preset.LatifAlBaaliWolfe, [Baseline, .. Hybrids], "wolfe")),
        ];
        return Conclude(
            "Latif and Al-Baali (2022)",
            ["The paper's figures and appendix were not available, so the 20 functions are our choice. Competitive is taken to mean at most 150% of the iterations."],
            parts.SelectMany(part => Claims(part.Name, part.Report.Results)),
            [],
            parts);
    }

    private static IEnumerable<Claim> Claims(string search, IReadOnlyList<RunResult> results)
    {
        RunResult[] runs = [.. results.Where(run => run.Method != Baseline)];
        yield return new Claim($"{search}: the hybrids solve every case", "all", $"{runs.Count(run => run.Converged)} of {runs.Length}", runs.All(run => run.Converged));
        foreach (string hybrid in Hybrids)
        {
            double ratio = Ratio(results, hybrid, Baseline, Measure.Iterations);
            yield return new Claim($"{search}: {hybrid} is competitive with BFGS", "in words", Percent(ratio), ratio <= Competitive);
        }
    }
}
