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

    [Theory]
    [InlineData(1e-2, 1e-13, false, true)]
    [InlineData(1e-2, 1e-10, false, false)]
    [InlineData(0.5, 1e-16, false, false)]
    [InlineData(1e-4, 1e-13, true, false)]
    [InlineData(1e-4, 1e-16, true, true)]
    [InlineData(1e-8, 1e-9, true, true)]
    public void A_Newton_step_is_shown_once_its_residual_is_cleared(
        double reduction,
        double residual,
        bool hasMisled,
        bool expected
    ) => Assert.Equal(expected, KrylovRules.HasShownStep(new KrylovFacts(reduction, residual, hasMisled)));

    [Theory]
    [InlineData(3, 0, 40)]
    [InlineData(500, 0, 500)]
    [InlineData(500, 800, 200)]
    [InlineData(500, 1000, 40)]
    public void The_products_are_a_bounded_share_of_the_solve(int evaluations, int earlier, int products) =>
        Assert.Equal(products, KrylovRules.ProductsForStep(evaluations, earlier));
}
