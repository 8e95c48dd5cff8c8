namespace HpcCG.Tests.Accuracy;

public class KnownAnswerTests
{
    public static TheoryData<int> Batches => Seeds.Batches(usualCount: 100);

    [Theory]
    [MemberData(nameof(Batches))]
    public void An_ill_conditioned_problem_converges_only_at_its_answer(int firstSeed)
    {
        int shown = 0;
        foreach (KnownAnswer problem in Enumerable.Range(firstSeed, Seeds.BatchSize).Select(KnownAnswer.Draw))
        {
            double[] x = [.. problem.Start];

            MinimizeResult result = Minimizer.Minimize(problem.Objective, x, problem.Options);

            Assert.True(
                result.Converged ? problem.ErrorOf(x) <= 1e-4 : result.Status == MinimizeStatus.IterationLimit,
                $"{problem.Name} is off by {problem.ErrorOf(x)}. {result.Message}"
            );
            shown += result.Converged && !result.Message.Contains("accuracy") ? 1 : 0;
        }

        // A solver that never claimed anything would pass the rest.
        Assert.InRange(100.0 * shown / Seeds.BatchSize, 72, 100);
    }
}
