using HpcCG.Harness;
using HpcCG.Harness.Reports;
using HpcCG.Harness.Reproducing;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HpcCG.Tests.Harness;

public sealed class StatisticsTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    [InlineData(60)]
    public void The_interval_is_Students_on_the_logarithms_and_a_second_size_does_not_narrow_it(int problems)
    {
        Random random = new(problems);
        double[] costs = [.. Enumerable.Range(0, problems).Select(_ => (double)random.Next(50, 300))];
        double[] logs = [.. costs.Select(cost => Math.Log(cost / 100))];
        double half = StudentT.InvCDF(0, 1, problems - 1, 0.975) * logs.StandardDeviation() / Math.Sqrt(problems);
        RunResult[] runs = Against100(costs);

        Assert.All(
            [runs, [.. runs, .. runs.Select(run => run with { Case = run.Case with { N = 2 } })]],
            (RunResult[] results) =>
                Assert.Equal(
                    logs.Mean() + half,
                    Math.Log(new Comparison(results, "new", "old", Measure.Iterations).High),
                    1e-3
                )
        );
    }

    [Fact]
    public void A_failure_is_a_loss_and_stays_out_of_the_mean()
    {
        Comparison comparison = new(Against100(25, 100, double.NaN, 50), "new", "old", Measure.Iterations);
        Assert.Equal((2, 1, 1), (comparison.Wins, comparison.Ties, comparison.Losses));
        Assert.Equal(0.5, comparison.Mean, 1e-12);
    }

    [Fact]
    public void The_sign_test_agrees_with_the_binomial_distribution() =>
        Assert.All(
            Enumerable.Range(0, 900),
            k =>
                Assert.Equal(
                    2 * Binomial.CDF(0.5, (k / 30) + (k % 30), Math.Min(k / 30, k % 30)) < 0.05,
                    Comparison.IsUneven(k / 30, k % 30)
                )
        );

    [Fact]
    public void A_claim_is_refuted_only_by_clear_and_unanimous_evidence_from_the_papers_own_experiment()
    {
        static Evidence Of(params double[] costs) =>
            Evidence.OfSaving(Against100(costs), "new", "old", Measure.Iterations, printed: 0.8);
        Evidence better = Of(70, 72, 74, 76);
        Evidence worse = Of(120, 122, 124, 126);
        Claim[] claims =
        [
            new("", "", better, better),
            new("", "", worse, worse),
            new("", "", better, worse),
            new("", "", Of(90, 95, 100, 9000)),
            new("", "", worse) { Departure = "another rival" },
            new("", "", better with { Doubt = "all restarts" }),
        ];
        Assert.Equal(
            [Verdict.Holds, Verdict.DoesNotHold, .. Enumerable.Repeat(Verdict.Inconclusive, 4)],
            claims.Select(claim => claim.Judge().Verdict)
        );
    }

    [Fact]
    public void A_ranking_survives_only_if_every_search_gives_it()
    {
        Assert.StartsWith(
            "The ranking survives",
            SearchStudy.Tabulate([("a", Against100(50, 51, 52)), ("b", Against100(80, 81, 82))]).Caption
        );
        Assert.Contains(
            "clearly reverses new and old",
            SearchStudy.Tabulate([("a", Against100(50, 51, 52)), ("b", Against100(200, 201, 202))]).Caption
        );
    }

    [Fact]
    public void Profiles_step_exactly_at_their_ratios_and_budgets()
    {
        RunResult[] runs = Against100(100, 130, double.NaN, 400);
        Assert.Equal(
            [(1, 0.25), (1.3, 0.25), (1.3, 0.5), (2, 0.5)],
            new Profile(runs, Measure.Iterations).ToPlot(2).Curves[1].Points
        );
        Assert.Equal([(65, 0.25), (65, 0.5)], DataProfile.ToPlot(runs).Curves[1].Points.Where(point => point.X == 65));
    }

    [Fact]
    public void Runs_that_end_at_different_minima_are_named()
    {
        RunResult[] runs =
        [
            .. Against100(10, 20).Select(run => run with { Value = run.Iterations == 20 ? 3.99 : 1e-9 }),
        ];
        Assert.Equal(
            ["p1", "1", "standard", "new", "3.99", "1e-09", "old"],
            Assert.Single(Behaviour.DifferentMinima(runs).Rows)
        );
    }

    /// <summary>NaN is a failure.</summary>
    private static RunResult[] Against100(params double[] costs) =>
        [.. costs.SelectMany((cost, k) => new[] { Run(k, "old", 100), Run(k, "new", cost) })];

    private static RunResult Run(int problem, string method, double cost) =>
        new(new($"p{problem}", 1, "standard"), method, "", !double.IsNaN(cost))
        {
            Iterations = cost,
            Evaluations = cost,
        };
}
