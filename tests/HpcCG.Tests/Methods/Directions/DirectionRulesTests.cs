using HpcCG.Directions;

namespace HpcCG.Tests.Directions;

public class DirectionRulesTests
{
    [Theory]
    [InlineData(1e-4, 1, 0.9, 1e-5)]
    [InlineData(1e-4, 1, 0.5, 1e-4)]
    [InlineData(1e-4, 1, 0.1, 1e-3)]
    [InlineData(1e-4, 0.5, 0.9, 1e-3)]
    [InlineData(1e-13, 1, 0.9, 1e-13)]
    [InlineData(1e-13, 0.5, 0.5, 1e-9)]
    public void Damping_follows_how_well_the_model_foretold_the_step(
        double damping,
        double length,
        double agreement,
        double next
    ) => Near.Equal(next, GaussNewtonRules.NextDamping(damping, new ModelStepFacts(length, agreement, 0.5)), 1e-12);

    [Theory]
    [InlineData(1, 1e-4, true)]
    [InlineData(1, 1e-2, false)]
    [InlineData(0.01, 1e-4, false)]
    public void A_factor_is_kept_only_near_the_answer(double length, double relativeFall, bool expected) =>
        Assert.Equal(
            expected,
            GaussNewtonRules.MayKeepFactor(new ModelStepFacts(length, 1, relativeFall), GaussNewtonRules.SlightFall)
        );

    [Theory]
    [InlineData(1, 5, true)]
    [InlineData(0.2, 5, false)]
    [InlineData(-1, -1, false)]
    public void And_only_while_it_gains_more_for_its_cost(double gain, double freshGain, bool expected) =>
        Assert.Equal(expected, GaussNewtonRules.IsKeepingWorthwhile(gain, freshGain, costRatio: 0.1));

    [Theory]
    [InlineData(false, 2, 1, true)]
    [InlineData(false, 2, 1.9, false)]
    [InlineData(true, 2, 2.1, true)]
    [InlineData(true, 1, 2, false)]
    public void Scaling_is_taken_and_dropped_by_its_misfit(bool isScaled, double plain, double scaled, bool expected) =>
        Assert.Equal(expected, ScalingRules.Scales(isScaled, plain, scaled));

    [Theory]
    [InlineData(10, 1, 40, false)]
    [InlineData(1, 3, 40, true)]
    [InlineData(1, 3, 3, false)]
    public void The_sizes_of_a_start_are_units_only_if_they_even_out_the_slopes(
        double slopes,
        double products,
        int n,
        bool areEqual
    ) => Assert.Equal(areEqual, ScalingRules.AreUnitsEqual(slopes, products, n));
}
