namespace HpcCG.Harness.Reports;

/// <summary>One method against another in one measure, case by case, so that no single long run decides it.</summary>
internal sealed class Comparison
{
    /// <summary>Times this close are a tie.</summary>
    private const double TimingNoise = 1.1;

    private readonly double halfWidth = double.PositiveInfinity;

    public Comparison(IEnumerable<RunResult> results, string method, string rival, Measure measure)
    {
        double? Cost(RunResult run) =>
            !run.Converged ? double.PositiveInfinity
            : measure.Of(run) is { } cost ? Math.Max(cost, measure.Least)
            : null;
        (string Problem, double Ratio)[] ratios =
        [
            .. from ours in results.Where(run => run.Method == method)
            join theirs in results.Where(run => run.Method == rival) on ours.Case equals theirs.Case
            let ratio = Cost(ours) / Cost(theirs) ?? double.NaN
            where !double.IsNaN(ratio)
            select (ours.Case.Id, ratio),
        ];
        double tie = measure == Measure.Seconds ? TimingNoise : 1;
        Wins = ratios.Count(r => r.Ratio < 1 / tie);
        Losses = ratios.Count(r => r.Ratio > tie);
        Ties = ratios.Length - Wins - Losses;

        (string Problem, double Log)[] logs =
        [
            .. ratios.Select(r => (r.Problem, Log: Math.Log(r.Ratio))).Where(r => double.IsFinite(r.Log)),
        ];
        double mean = logs.Sum(r => r.Log) / logs.Length;
        Mean = Math.Exp(mean);

        // The sizes and starts of one problem are not independent, so each problem is one cluster.
        double[] residuals = [.. logs.GroupBy(r => r.Problem).Select(problem => problem.Sum(r => r.Log - mean))];
        int freedom = residuals.Length - 1;
        if (freedom > 0)
        {
            halfWidth =
                HpcCG.Statistics.StudentT.HalfWidth(level: 0.95, freedom)
                * Math.Sqrt(residuals.Sum(r => r * r) * residuals.Length / freedom)
                / logs.Length;
        }
    }

    /// <summary>The geometric mean of the method's cost over the rival's, on the cases that both solved. NaN if there are none.</summary>
    public double Mean { get; }

    public double Low => Mean * Math.Exp(-halfWidth);

    public double High => Mean * Math.Exp(halfWidth);

    /// <summary>The 95% interval, in percent.</summary>
    public string Interval => double.IsFinite(High) ? Invariant($"{100 * Low:F0} to {100 * High:F0}") : Tables.Absent;

    /// <summary>The cases where it was cheaper, or alone succeeded.</summary>
    public int Wins { get; }

    public int Ties { get; }

    public int Losses { get; }

    /// <summary>Whether a split is more uneven than chance would give one time in twenty, by the two-sided sign test.</summary>
    public static bool IsUneven(int wins, int losses)
    {
        int count = wins + losses;
        double logTerm = -count * Math.Log(2);
        double tail = 0;
        for (int k = 0; k <= Math.Min(wins, losses); k++)
        {
            tail += Math.Exp(logTerm);
            logTerm += Math.Log((double)(count - k) / (k + 1));
        }

        return 2 * tail < 0.05;
    }
}
