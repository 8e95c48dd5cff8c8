using HpcCG.Ending;
using HpcCG.Results;

namespace HpcCG.Tests.Ending;

public class EndingRulesTests
{
    [Theory]
    [InlineData("allowed", "GoOn")]
    [InlineData("allowed small", "TestSmallGradient")]
    [InlineData("small", "TestSmallGradient")]
    [InlineData("allowed stalled", "TestStuckPoint")]
    [InlineData("allowed small stalled", "TestStuckPoint")]
    [InlineData("stalled", "GoOn")]
    [InlineData("allowed small unbounded", "Unbounded")]
    public void A_step_is_followed_by_the_test_that_its_facts_call_for(string facts, string verdict)
    {
        StepFacts step = new()
        {
            IsUnbounded = facts.Contains("unbounded"),
            MeetsTolerance = facts.Contains("small"),
            HasStalled = facts.Contains("stalled"),
            MayGoOn = facts.Contains("allowed"),
        };

        Assert.Equal(verdict, EndingRules.AfterStep(step).ToString());
    }

    [Theory]
    [InlineData(1, "progressed", false, true)]
    [InlineData(1, "", false, false)]
    [InlineData(1e9, "progressed pole", false, false)]
    [InlineData(1e-10, "progressed", false, false)]
    [InlineData(1, "", true, true)]
    [InlineData(1, "rescaled", true, false)]
    [InlineData(1e-10, "rescaled progressed", true, true)]
    [InlineData(1, "progressed disagrees", false, false)]
    [InlineData(1, "progressed disagrees generated", false, true)]
    public void A_stuck_method_is_restarted_while_that_may_help(
        double norm,
        string facts,
        bool hasJustRescaled,
        bool expected
    ) => Assert.Equal(expected, EndingRules.IsWorthRetrying(Stuck(norm, facts), hasJustRescaled));

    [Theory]
    [InlineData(1e-5, "", "RoundingLimit Rounding")]
    [InlineData(1e-2, "", "LineSearchFailed None")]
    [InlineData(1e-5, "edge", "LineSearchFailed DomainEdge")]
    [InlineData(1e-5, "disagrees", "LineSearchFailed GradientDisagrees")]
    [InlineData(1e-13, "disagrees", "RoundingLimit Rounding")]
    [InlineData(1, "disagrees generated", "LineSearchFailed None")]
    [InlineData(1e200, "generated", "LineSearchFailed BadGradient")]
    [InlineData(1e200, "", "LineSearchFailed None")]
    [InlineData(1e-7, "kink", "LineSearchFailed Kink")]
    [InlineData(1e200, "kink generated", "LineSearchFailed BadGradient")]
    [InlineData(1e20, "pole edge", "Unbounded Pole")]
    public void A_failure_is_put_down_to_its_cause(double norm, string facts, string ending)
    {
        (MinimizeStatus status, Cause cause) = EndingRules.Failure(Stuck(norm, facts));

        Assert.Equal(ending, $"{status} {cause}");
    }

    [Theory]
    [InlineData(1e30, 1e30, 1e15, 1, true)]
    [InlineData(1e15, 1e15, 35, 1, true)]
    [InlineData(10, 1e30, 1e15, 1, false)]
    [InlineData(1e8, 1e3, 1e2, 1, false)]
    [InlineData(1e11, 1e39, 1e28, 1e28, false)]
    public void A_pole_is_a_steep_fall_at_a_finite_point(
        double normRatio,
        double sensitivity,
        double fall,
        double growth,
        bool expected
    ) => Assert.Equal(expected, EndingRules.IsPole(normRatio, sensitivity, fall, growth));

    [Theory]
    [InlineData(-1.01, -1, 2, 2.01, true)]
    [InlineData(-3, -1, 1, 3, false)]
    [InlineData(1, -1, 1, -1, false)]
    [InlineData(1, 1, -1, -1, false)]
    [InlineData(double.NaN, -1, 1, 1, false)]
    public void A_kink_is_one_jump_among_steady_slopes(
        double first,
        double second,
        double third,
        double fourth,
        bool expected
    ) => Assert.Equal(expected, KinkProbe.IsJump(first, second, third, fourth));

    [Theory]
    [InlineData(new[] { 1.008, 1.004, 1.002, 1.001 }, 2, 1, "Runaway")]
    [InlineData(new[] { 1.008, 1.004, 1.002, 1.001 }, 1, 1e3, "Pinch")]
    [InlineData(new[] { 1.008, 1.004, 1.002, 1.001 }, 1.1, 2, "None")]
    [InlineData(new[] { 8.0, 4, 2, 1 }, 2, 1e3, "None")]
    [InlineData(new[] { 1.008, 1.007, 1.005, 1.001 }, 2, 1, "None")]
    public void A_valley_is_endless_if_f_levels_off_while_x_or_its_gradient_grows(
        double[] values,
        double growth,
        double steepening,
        string cause
    )
    {
        Checkpoint[] recent =
        [
            .. values.Select((f, k) => new Checkpoint(f, 1e3 * Math.Pow(growth, k), Math.Pow(steepening, k))),
        ];

        Assert.Equal(cause, RunawayRules.Judge(recent, earlySize: 1).ToString());
    }

    private static StuckFacts Stuck(double norm, string facts) =>
        new(norm, StartNorm: 1)
        {
            SearchCause =
                facts.Contains("disagrees") ? Cause.GradientDisagrees
                : facts.Contains("edge") ? Cause.DomainEdge
                : Cause.None,
            IsGenerated = facts.Contains("generated"),
            IsOnKink = facts.Contains("kink"),
            IsAtPole = facts.Contains("pole"),
            HasInfiniteSlope = norm > 1e150,
            HasProgressed = facts.Contains("progressed"),
            WasRescaled = facts.Contains("rescaled"),
        };
}
