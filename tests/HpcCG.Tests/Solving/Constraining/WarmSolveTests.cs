using HpcCG.Samples;
using HpcCG.Tests.Constrained;
using HpcCG.Workloads.Constrained;

namespace HpcCG.Tests.Solving.Constraining;

public class WarmSolveTests
{
    [Fact]
    public void A_warm_solver_keeps_its_ordering_takes_fewer_steps_and_allocates_nothing()
    {
        MinimizeOptions limits = Plan.Limits(Vehicle.Horizon) with { Threads = 1 };
        Solver solver = new(Plan.Width * Vehicle.Horizon, options: limits);
        double[] plan = new double[solver.Dimension];
        Plan At(int tick) => new(new(5 + (0.02 * tick), 0, 0, 5), Vehicle.Obstacles, Vehicle.Tick);
        Plan.Coast(plan, new(5, 0, 0, 5), Vehicle.Tick);
        int cold = solver.Minimize(At(0), plan).Iterations;
        solver.Minimize(At(1), plan);

        (long before, long iterations) = (GC.GetAllocatedBytesForCurrentThread(), 0);
        MinimizeResult result = default;
        for (int tick = 2; tick < 30; tick++)
        {
            result = solver.Minimize(At(tick), plan);
            iterations += result.Converged ? result.Iterations : int.MaxValue;
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(1, solver.Orderings);
        Assert.InRange(iterations / 28.0, 1, cold / 4.0);
        Assert.Empty(new OptimalityCheck(At(29), limits).Faults(plan, result.Multipliers));
    }

    [Fact]
    public void Nor_does_it_allocate_by_hand_or_when_infeasible_again()
    {
        (Solver byHand, Solver infeasible, double[] x) = (new(2), new(2), [0, 0]);
        (Awkward disc, long before) = (new("disc"), 0);
        for (int round = 0; round < 6; round++)
        {
            before = round == 3 ? GC.GetAllocatedBytesForCurrentThread() : before;
            Assert.True(byHand.Minimize(new NearestByHand(round), x).Converged);
            Array.Clear(x);
            Assert.True(infeasible.Minimize(disc, x).Status == MinimizeStatus.Infeasible);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_warm_solver_is_right_for_a_problem_that_is_nothing_like_the_last(int seed)
    {
        Draw draw = new(seed);
        (_, _, _, MinimizeOptions options) = draw.In(0, 0);
        Solver solver = new(draw.Centre.Length, options: options);
        for (int round = 0; round < 20; round++)
        {
            (DrawnProblem problem, double[] x, _, _) = draw.In(functions: 8, variables: 0);

            MinimizeResult result = solver.Minimize(problem, x);

            Assert.True(result.Converged, result.Message);
            Near.Equal(draw.Centre, x, 1e-6, leastScale: 1);
        }
    }

    [Fact]
    public void Multipliers_that_a_solver_has_reused_cannot_be_read()
    {
        Solver solver = new(4, options: Hs71.Bounds);
        MinimizeResult[] results =
        [
            .. Enumerable.Range(25, 3).Select(product => solver.Minimize(new Hs71(product), Hs71.Start)),
        ];

        Assert.Contains("ToArray", Assert.Throws<InvalidOperationException>(() => results[0].Multipliers[0]).Message);
        Assert.NotEqual(results[1].Multipliers[0], results[2].Multipliers[0]);
        Assert.StartsWith("Converged", results[0].Message);
    }

    [Fact]
    public void Steps_end_where_a_whole_solve_does()
    {
        double[] x = Hs71.Start;
        MinimizeResult whole = Minimizer.Minimize(new Hs71(25), x, Hs71.Bounds);
        Solver solver = new(4, options: Hs71.Bounds);

        solver.Start(new Hs71(25), Hs71.Start);
        Assert.Equal((MinimizeStatus.Running, 12), (solver.Result.Status, solver.Result.Violation));
        int steps = 1;
        while (solver.Step())
            steps++;

        Assert.Equal(x, solver.X.ToArray());
        Assert.Equal((whole.Iterations, whole.Message), (steps, solver.Result.Message));
    }

    [Fact]
    public void Each_result_of_a_batch_is_that_of_its_own_solve()
    {
        Hs71[] problems = [.. Enumerable.Range(0, 40).Select(k => new Hs71(20 + (3 * k)))];
        double[] points = [.. problems.SelectMany(_ => Hs71.Start)];
        var results = new MinimizeResult[problems.Length];

        Minimizer.MinimizeMany<Hs71>(problems, points, results, Hs71.Bounds);

        foreach ((Hs71 problem, double[] point, MinimizeResult result) in problems.Zip(points.Chunk(4), results))
        {
            double[] x = Hs71.Start;
            MinimizeResult alone = Minimizer.Minimize(problem, x, Hs71.Bounds);
            Assert.Equal(x, point);
            Assert.Equal(alone.Message, result.Message);
            Assert.Equal(alone.Multipliers.ToArray(), result.Multipliers.ToArray());
        }

        Assert.Equal(
            [MinimizeStatus.Converged, MinimizeStatus.Infeasible],
            results.Select(result => result.Status).Distinct()
        );
    }

    [Fact]
    public void Many_starts_find_the_feasible_minima()
    {
        ManyStartsResult found = Minimizer.MinimizeFromManyStarts(new Awkward("saddle"), [-3, -3], [3, 3], starts: 20);

        Assert.Equal([-2, 2], found.Minima.Select(minimum => Math.Round(minimum.X[1], 8)).Order());
    }
}
