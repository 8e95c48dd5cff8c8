namespace HpcCG.Tests.Batching;

[Trait("Category", "Kernels")]
public class BatchPropertyTests
{
    public static TheoryData<int> Batches => Seeds.Batches(usualCount: 100);

    [Theory]
    [MemberData(nameof(Batches))]
    public void Each_problem_ends_as_truly_as_a_single_solve_whatever_its_neighbours(int firstSeed) =>
        Assert.All(Enumerable.Range(firstSeed, Seeds.BatchSize), Check);

    private static void Check(int seed)
    {
        Random random = new(seed);
        int n = random.Next(2, 7);
        Problem[] problems =
        [
            .. Enumerable
                .Range(0, random.Next(1, 40))
                .Select(_ => Draw(random, seed % 3 == 0 ? random.Next(4) : seed % 4, n)),
        ];
        MinimizeOptions options = new()
        {
            LowerBounds =
                random.Next(3) == 0 ? [.. Enumerable.Range(0, n).Select(_ => random.Next(2) * 1.1 - 0.2)] : null,
            UpperBounds =
                random.Next(3) == 0 ? [.. Enumerable.Range(0, n).Select(_ => 1.1 + 2 * random.NextDouble())] : null,
            GradientTolerance = random.Next(4) == 0 ? 1e-7 : null,
        };
        (double[] X, MinimizeResult Result)[] ends = Solve(problems, options with { Threads = 1 });
        Problem[] others = [.. problems.Where(_ => random.Next(3) > 0).Reverse()];
        foreach ((Problem problem, (double[] x, MinimizeResult result)) in others.Zip(Solve(others, options)))
        {
            (double[] firstX, MinimizeResult first) = ends[Array.IndexOf(problems, problem)];
            Assert.Equal(firstX, x);
            Assert.Equal(
                (first.Status, first.Value, first.Evaluations),
                (result.Status, result.Value, result.Evaluations)
            );
        }

        foreach ((Problem problem, (double[] x, MinimizeResult result)) in problems.Zip(ends))
        {
            CompareWithSingleSolve(problem, x, result, options);
        }
    }

    private static void CompareWithSingleSolve(
        Problem problem,
        double[] x,
        MinimizeResult result,
        MinimizeOptions options
    )
    {
        double[] alone = [.. problem.Start];
        MinimizeResult single = Minimizer.Minimize(problem.Objective, alone, options);
        if (result.Reason != Results.Reason.InLanes)
        {
            Assert.Equal((single.Status, single.Value), (result.Status, result.Value));
            return;
        }

        Assert.True(result.Converged, result.Message);
        Near.Equal(problem.Objective.Value(x), result.Value, 1e-9, "value", 1);
        Assert.All(
            x.Index(),
            at =>
                Assert.InRange(
                    at.Item,
                    options.LowerBounds?[at.Index] ?? double.MinValue,
                    options.UpperBounds?[at.Index] ?? double.MaxValue
                )
        );

        // A fit may have several minima. Whichever this is, a single solve from it must find nothing lower.
        bool isConvex = problem.Objective is Classifier;
        MinimizeResult best = isConvex ? single : Minimizer.Minimize(problem.Objective, [.. x], options);
        Near.Equal(best.Value, result.Value, 1e-9, $"least value of {problem.Objective}", 1);
        Assert.Null(best.UndeterminedVariable);
    }

    private static (double[] X, MinimizeResult Result)[] Solve(Problem[] problems, MinimizeOptions options)
    {
        double[] points = [.. problems.SelectMany(problem => problem.Start)];
        var results = new MinimizeResult[problems.Length];
        Minimizer.MinimizeMany<IObjective>(
            [.. problems.Select(problem => problem.Objective)],
            points,
            results,
            options
        );
        return problems.Length == 0 ? [] : [.. points.Chunk(problems[0].Start.Length).Zip(results)];
    }

    /// <summary>One in ten has a spoilt datum. A model that cannot have n variables gives way to one that can.</summary>
    private static Problem Draw(Random random, int kind, int n)
    {
        double spoilt =
            random.Next(10) > 0 ? 0
            : random.Next(2) == 0 ? double.NaN
            : double.PositiveInfinity;
        double Noise(int row) => 0.05 * (random.NextDouble() - 0.5) + (row == 3 ? spoilt : 0);
        double[] t = [.. Enumerable.Range(random.Next(2), random.Next(8, 30)).Select(i => 0.2 * i)];
        int features = random.Next(1, n);
        IObjective objective = (kind, n) switch
        {
            ( < 2, 4) => new Bump([
                .. t.Select((at, i) => (at, (float)(2 * Math.Exp(-Math.Pow(at - 1.2, 2)) + 1 + Noise(i)))),
            ]),
            ( < 2, 3) => new DoseResponse(t, [.. t.Select((at, i) => 2 / (1 + Math.Pow(at / 0.8, 1.5)) + Noise(i))]),
            (2, _) => new TwoSums([.. Enumerable.Range(0, n).Select(i => 30 * Noise(i))]),
            _ => new Classifier(
                [
                    .. t.Select(
                        (_, i) =>
                            Enumerable
                                .Range(0, features - (i == 5 && random.Next(9) == 0 ? 1 : 0))
                                .Select(_ => 40 * Noise(i))
                                .ToArray()
                    ),
                ],
                [.. t.Select(_ => random.Next(2) == 0)],
                features
            ),
        };
        return new Problem(objective, [.. Enumerable.Range(0, n).Select(_ => 0.6 + random.NextDouble())]);
    }

    private sealed record Problem(IObjective Objective, double[] Start);
}
