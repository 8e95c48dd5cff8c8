using HpcCG.Harness.Reports;

namespace HpcCG.Harness.Reproducing;

internal enum Verdict
{
    Holds,
    Inconclusive,
    DoesNotHold,
}

/// <summary>What one experiment shows of a claim.</summary>
/// <param name="Figure">Our figure.</param>
/// <param name="Verdict">What it shows by itself.</param>
/// <param name="Doubt">Why it shows nothing, whatever the figure.</param>
internal sealed record Evidence(string Figure, Verdict Verdict, string? Doubt = null)
{
    public const string RuleOfCost =
        "A claim about cost holds if the whole 95% interval of the geometric mean supports it, and does not hold if the whole interval contradicts it.";

    public const string RuleOfSaving =
        "A saving holds if the 95% interval of the geometric mean lies below 100% and reaches half the printed saving. It does not hold if the interval rules out half the printed saving, or any saving where none is printed.";

    public const string RuleOfCounts = "Counts of cases differ only if the sign test says so at the 5% level.";

    public static Evidence OfSaving(
        IReadOnlyList<RunResult> runs,
        string method,
        string rival,
        Measure measure,
        double printed = 1
    ) => OfCost(runs, method, rival, measure, below: 1, notAbove: (1 + printed) / 2);

    public static Evidence OfCost(
        IReadOnlyList<RunResult> runs,
        string method,
        string rival,
        Measure measure,
        double below,
        double notAbove
    )
    {
        Comparison comparison = new(runs, method, rival, measure);
        Verdict verdict =
            comparison.Low > notAbove ? Verdict.DoesNotHold
            : comparison.High < below ? Verdict.Holds
            : Verdict.Inconclusive;
        string total = ExperimentRunner.Percent(ExperimentRunner.Ratio(runs, method, rival, measure));
        return new(
            $"{ExperimentRunner.Percent(comparison.Mean)} ({comparison.Interval}), total {total}",
            verdict,
            Behaviour.HardlyUsed(runs, method)
        );
    }

    public static Verdict OfCounts(int wins, int losses) =>
        !Comparison.IsUneven(wins, losses) ? Verdict.Inconclusive
        : wins > losses ? Verdict.Holds
        : Verdict.DoesNotHold;
}

/// <summary>What a paper says, and what each of our experiments shows.</summary>
internal sealed record Claim(string Text, string Printed, params Evidence[] Evidence)
{
    public const string Rule =
        "A claim holds, or does not hold, only if every experiment says so. It is inconclusive if they disagree, if the difference is within noise, or if most directions were not the formula's own. Nor is a claim refuted where we could not run what the paper ran.";

    /// <summary>How our experiment differs from the paper's, so that it cannot refute the claim.</summary>
    public string? Departure { get; init; }

    public (Verdict Verdict, string Reason) Judge()
    {
        if (Evidence.Select(evidence => evidence.Doubt).FirstOrDefault(doubt => doubt is not null) is { } doubt)
        {
            return (Verdict.Inconclusive, doubt);
        }

        return Evidence.Select(evidence => evidence.Verdict).Distinct().ToArray() switch
        {
            [Verdict.DoesNotHold] when Departure is not null => (
                Verdict.Inconclusive,
                $"Not seen here, but {Departure}."
            ),
            [Verdict.Inconclusive] => (Verdict.Inconclusive, "Within noise."),
            [var unanimous] => (unanimous, ""),
            _ => (Verdict.Inconclusive, "It depends on the first step of the search."),
        };
    }

    public string[] ToRow()
    {
        (Verdict verdict, string reason) = Judge();
        string word = Naming.Spelling.Kebab($"{verdict}").Replace('-', ' ');
        return [Text, Printed, string.Join("; ", Evidence.Select(evidence => evidence.Figure)), word, reason];
    }
}
