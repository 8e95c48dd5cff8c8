namespace HpcCG.Harness.Reproducing;

/// <summary>A paper's suite, run with its settings and with any that it leaves open changed.</summary>
/// <param name="Report">The report of the paper's own settings.</param>
/// <param name="Variants">The runs under each setting, the paper's first.</param>
internal sealed record Experiment(Report Report, params IReadOnlyList<RunResult>[] Variants)
{
    public const string FirstSteps =
        "A Wolfe search's conditions do not fix its algorithm, so there are two figures: with the last step's distance tried first, and with a unit step.";

    public const string TwoPrintedFigures =
        "The paper's totals are not quite the sums of its rows. So each printed figure is given twice: as the paper states it, and as its rows add up. The verdicts use the rows.";

    public Evidence[] Examine(Func<IReadOnlyList<RunResult>, Evidence> examine) => [.. Variants.Select(examine)];
}
