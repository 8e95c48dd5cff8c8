using HpcCG.Accuracy;

namespace HpcCG.Tests.Accuracy;

public class AccuracyRulesTests
{
    [Theory]
    [InlineData("Exact", "small", "None", "Accept")]
    [InlineData("Accurate", "small default", "Escape", "Accept")]
    [InlineData("Exact", "small default exhausted", "None", "Accept")]
    [InlineData("Inaccurate", "small", "Zeros", "Reject")]
    [InlineData("Inaccurate", "small default", "Zeros, PredictedStep", "Reject")]
    [InlineData("Inaccurate", "small default whole", "Zeros, PredictedStep, Escape", "Reject")]
    [InlineData("Inaccurate", "small default again", "Zeros, PredictedStep, Rescale", "Reject")]
    [InlineData("Close", "small default again", "Zeros, PredictedStep", "Reject")]
    [InlineData("Close", "small stuck", "Zeros", "AcceptAtRoundingLimit")]
    [InlineData("Close", "stuck rounding", "Zeros, Rescale", "Reject")]
    [InlineData("AtRoundingLimit", "small", "Zeros", "Reject")]
    [InlineData("AtRoundingLimit", "stuck rounding", "Zeros", "AcceptAtRoundingLimit")]
    [InlineData("Exact", "stuck", "Rescale", "Reject")]
    [InlineData("Exact", "stuck default whole", "PredictedStep, Escape", "AcceptAtRoundingLimit")]
    [InlineData("Accurate", "stuck default whole", "PredictedStep, Escape, Rescale", "Reject")]
    [InlineData("Inaccurate", "stuck default exhausted", "Zeros", "Reject")]
    public void A_point_gets_the_verdict_of_its_facts(
        string assessment,
        string facts,
        string remedies,
        string otherwise
    )
    {
        PointFacts point = new(Enum.Parse<Assessment>(assessment))
        {
            HasSmallGradient = facts.Contains("small"),
            IsStuck = facts.Contains("stuck"),
            IsRoundingPlausible = facts.Contains("rounding"),
            HasWholeHessian = facts.Contains("whole"),
            IsDefaultMethod = facts.Contains("default"),
            IsExhausted = facts.Contains("exhausted"),
            WasInaccurate = facts.Contains("again"),
        };

        Verdict verdict = AccuracyRules.Judge(point);

        Assert.Equal((remedies, otherwise), (verdict.Remedies.ToString(), verdict.Otherwise.ToString()));
    }
}
