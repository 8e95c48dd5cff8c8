using HpcCG.Choosing;

namespace HpcCG.Tests.Choosing;

public class MatrixRulesTests
{
    [Theory]
    [InlineData(4, 1e-7, true)]
    [InlineData(4, 1e-20, true)]
    [InlineData(4, 1e-2, false)]
    [InlineData(4, 10, false)]
    public void A_run_that_is_falling_fast_is_left_alone(int iteration, double fall, bool expected) =>
        Assert.Equal(expected, MatrixRules.IsEndingSoon(iteration, fall));

    [Theory]
    [InlineData(4, 104, false, 100)]
    [InlineData(4, 104, true, 50)]
    [InlineData(256, 104, false, 256)]
    public void The_iterations_left_follow_the_estimate_until_it_is_outlasted(
        int iteration,
        double estimate,
        bool isLbfgs,
        double left
    ) =>
        Assert.Equal(
            left,
            MatrixRules.IterationsLeft(iteration, estimate, isLbfgs ? MethodKind.Lbfgs : MethodKind.ConjugateGradients)
        );

    [Theory]
    [InlineData(1e-4, 100 + (50 * 2 / 2))]
    [InlineData(0.9, 300)]
    [InlineData(5, 300)]
    [InlineData(1e-13, 100)]
    public void A_forecast_counts_on_half_of_the_recent_rate_for_at_most_twice_the_run_so_far(double gg, double end) =>
        Assert.Equal(end, MatrixRules.ForecastEnd((50, 1), (100, gg), lastGG: 1e-12, firstGG: 1e3), 1e-9);

    [Fact]
    public void Damped_steps_may_double_the_cost_of_a_solve_and_again_while_they_halve_f()
    {
        DampedSpell spell = new(spentOnMatrix: 10, spentOnIterations: 90, value: 8);
        Assert.Equal(
            [false, false, false, true],
            [spell.IsOver(100, 8), spell.IsOver(120, 3), spell.IsOver(210, 2), spell.IsOver(230, 2)]
        );
    }

    [Theory]
    [InlineData(90, 1, 0, "GoOn")]
    [InlineData(110, 1e-5, 0, "Renew")]
    [InlineData(110, 0.5, 500, "Renew")]
    [InlineData(110, 0.5, 50, "GiveUp")]
    public void A_matrix_is_given_up_once_it_has_spent_its_budget_to_no_end(
        double spent,
        double fall,
        double before,
        string verdict
    ) => Assert.Equal(verdict, MatrixRules.Review(new SpellFacts(spent, Limit: 100, fall, before)).ToString());

    [Theory]
    [InlineData(9, false, "GoOn")]
    [InlineData(10, false, "GiveUp")]
    [InlineData(0, true, "Renew")]
    public void Within_its_budget_it_is_judged_by_its_steps(int shortSteps, bool hasSettledBounds, string verdict) =>
        Assert.Equal(
            verdict,
            MatrixRules
                .Review(new SpellFacts(50, 100, 1, 0) { ShortSteps = shortSteps, HasSettledBounds = hasSettledBounds })
                .ToString()
        );
}
