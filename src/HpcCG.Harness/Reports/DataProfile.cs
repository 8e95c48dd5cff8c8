namespace HpcCG.Harness.Reports;

/// <summary>
/// The data profile of Moré and Wild (2009): the share of cases solved within a budget, in units of n + 1 evaluations.
/// Unlike a performance profile, a method's curve does not depend on its rivals.
/// </summary>
internal static class DataProfile
{
    public static bool CanPlot(IReadOnlyList<RunResult> results) =>
        results.All(run => run.Case.N is not null) && results.Any(HasBudget);

    public static Plot ToPlot(IReadOnlyList<RunResult> results)
    {
        int cases = results.DistinctBy(run => run.Case).Count();
        double from = results.Where(HasBudget).Min(Budget) / 2;
        double to = Math.Max(results.Where(HasBudget).Max(Budget) * 2, from * 100);
        IEnumerable<Curve> curves = results
            .GroupBy(run => run.Method)
            .Where(runs => runs.Any(HasBudget) || !runs.Any(run => run.Converged))
            .Select(runs => Staircase.Of(runs.Key, [.. runs.Where(HasBudget).Select(Budget)], cases, from, to));
        return new Plot("Data profile", "budget, in units of n + 1 evaluations", "share of cases solved", [.. curves])
        {
            LogBaseX = 10,
            IsShare = true,
        };
    }

    private static bool HasBudget(RunResult run) => run.Converged && run.Evaluations is not null;

    private static double Budget(RunResult run) => Math.Max(run.Evaluations!.Value, 1) / (run.Case.N!.Value + 1.0);
}
