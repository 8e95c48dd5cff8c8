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
    public void A_failure_is_put_down_to_its_cause(double norm, string facts, string ending)
    {
        (MinimizeStatus status, Cause cause) = EndingRules.Failure(Stuck(norm, facts));

        Assert.Equal(ending, $"{status} {cause}");
    }

    private static StuckFacts Stuck(double norm, string facts) =>
        new(norm, StartNorm: 1)
        {
            SearchCause =
                facts.Contains("disagrees") ? Cause.GradientDisagrees
                : facts.Contains("edge") ? Cause.DomainEdge
                : Cause.None,
            IsGenerated = facts.Contains("generated"),
            HasInfiniteSlope = norm > 1e150,
            HasProgressed = facts.Contains("progressed"),
            WasRescaled = facts.Contains("rescaled"),
        };
}
