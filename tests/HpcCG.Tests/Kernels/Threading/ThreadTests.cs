using HpcCG.Problems;
using HpcCG.Samples;

namespace HpcCG.Tests.Threading;

[Collection(Alone.Name)]
[Trait("Category", "Kernels")]
[Trait("Category", "Threads")]
public class ThreadTests
{
    public static TheoryData<string> Shapes =>
        [
            "ext-wood",
            "engval1",
            "bdqrtic",
            "dixmaanf",
            "ext-qp2",
            "picture",
            "rows",
            "dense rows",
            "mesh",
            "random graph",
            "bounded",
        ];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Results_do_not_depend_on_threads_or_on_where_x_sits(string shape)
    {
        (IObjective objective, double[] start) = Create(shape);
        (MinimizeResult, double[]) Solve(int threads, int offset)
        {
            double[] memory = [.. new double[offset], .. start];
            MinimizeOptions options = new()
            {
                Threads = threads,
                MaxIterations = 12,
                LowerBounds = shape == "bounded" ? Arrays.Filled(start.Length, 0.6) : null,
            };
            return (Minimizer.Minimize(objective, memory.AsSpan(offset), options), memory[offset..]);
        }

        (MinimizeResult alone, double[] expected) = Solve(threads: 1, offset: 0);
        Assert.Equal(1, alone.Threads);
        Near.Equal(objective.Value(expected), alone.Value, 1e-9);
        foreach (int threads in new[] { 0, 2, 7 })
        {
            (MinimizeResult shared, double[] x) = Solve(threads, offset: threads + 1);
            Assert.True(expected.AsSpan().SequenceEqual(x));
            Assert.Equal(
                (alone.Value, alone.GradientNorm, alone.Evaluations),
                (shared.Value, shared.GradientNorm, shared.Evaluations)
            );
            Assert.True(shared.Threads > 1 || Environment.ProcessorCount == 1 || shape == "random graph");
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Shared_passes_agree_with_the_plain_gradient(string shape)
    {
        (IObjective objective, double[] start) = Create(shape);
        Passes.CheckIteration(objective, start, new Random(1).Uniform(start.Length), 1e-9, threads: 0);
    }

    [Fact]
    public void A_small_problem_stays_on_its_thread() =>
        Assert.Equal(1, Minimizer.Minimize(Catalog.Find("engval1"), new double[2000]).Threads);

    private static (IObjective, double[]) Create(string shape)
    {
        Random random = new(1);
        int[] Nodes() => [.. Enumerable.Range(0, 100_000).Select(_ => random.Next(20_000))];
        return shape switch
        {
            "picture" => (new TotalVariation(random.Uniform(300 * 301), 301, 0.1), random.Uniform(300 * 301)),
            "rows" => (new DampedWave(random.Uniform(50_000, 0, 9), random.Uniform(50_000)), [1, 1, 2, 0]),
            "dense rows" when LogisticRegression.MakeUp(5000, 37) is var (features, labels) => (
                new LogisticLoss(features, labels),
                new double[38]
            ),
            "mesh" when SpringMesh.Net(200) is var (from, to) => (new Springs(from, to, 10), random.Uniform(80_000)),
            "random graph" => (new Springs(Nodes(), Nodes(), 10), random.Uniform(40_000)),
            _ when Catalog.Find(shape == "bounded" ? "engval1" : shape) is var problem => (
                problem,
                problem.Info.Start.Probe().Create(150_000)
            ),
            _ => default,
        };
    }
}
