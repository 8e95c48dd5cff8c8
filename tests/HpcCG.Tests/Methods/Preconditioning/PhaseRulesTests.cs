using HpcCG.Preconditioning;

namespace HpcCG.Tests.Preconditioning;

public class PhaseRulesTests
{
    [Theory]
    [InlineData("WarmUp", "", 0.9, 1, "")]
    [InlineData("WarmUp", "over", 0.9, 1, "(Run, True)")]
    [InlineData("WarmUp", "over rough", 0.9, 1, "(Trial, True)")]
    [InlineData("WarmUp", "over", 0.1, 1, "")]
    [InlineData("Trial", "on", 0.9, 1, "(Run, False)")]
    [InlineData("Trial", "on over", 0.1, 1, "(Run, True)")]
    [InlineData("Run", "on over", 0.9, 1, "(Probe, False)")]
    [InlineData("Run", "on over", 0.1, 1, "")]
    [InlineData("Run", "on short", 0.9, 1, "(Run, False)")]
    [InlineData("Probe", "over", 0.9, 0.7, "(Run, True)")]
    [InlineData("Probe", "over", 0.9, 1.5, "(Run, False)")]
    [InlineData("Probe", "on over", 0.9, 0.7, "(Run, True)")]
    [InlineData("Probe", "on over", 0.9, 0.3, "(Run, False)")]
    public void The_next_phase_follows_from_the_facts(
        string phase,
        string facts,
        double fall,
        double rateRatio,
        string next
    )
    {
        PhaseFacts measured = new(
            Enum.Parse<Phase>(phase),
            IsOn: facts.Contains("on"),
            IsRough: facts.Contains("rough")
        )
        {
            IsOver = facts.Contains("over"),
            ShortSteps = facts.Contains("short") ? 3 : 0,
            LastFall = fall,
            MeanFall = fall,
            RateRatio = rateRatio,
        };

        Assert.Equal(next, PhaseRules.Next(measured).ToString());
    }

    [Theory]
    [InlineData(0.2, 1, true)]
    [InlineData(0.001, 1, false)]
    [InlineData(0.2, 8, false)]
    public void Indefinite_bands_wait_but_not_for_long(double share, double time, bool expected) =>
        Assert.Equal(expected, PhaseRules.Waits(share, time));
}
