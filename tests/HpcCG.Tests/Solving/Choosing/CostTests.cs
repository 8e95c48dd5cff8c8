using HpcCG.Evaluation;
using HpcCG.Methods;
using HpcCG.Workloads.Applications;

namespace HpcCG.Tests.Choosing;

/// <summary>Problems on which a poor choice would be slow, large or late. They are held to counts, and not to a clock.</summary>
public class CostTests
{
    [Fact]
    public void A_start_near_the_answer_takes_no_more_iterations_than_a_cold_one()
    {
        double[] warm = new double[40];
        Minimizer.Minimize(new Steering(1), warm);

        MinimizeResult cold = Minimizer.Minimize(new Steering(0.9), new double[40]);
        MinimizeResult result = Minimizer.Minimize(new Steering(0.9), warm);

        Assert.True(result.Converged && result.Iterations <= cold.Iterations, $"{result} {cold}");
        Near.Equal(cold.Value, result.Value, 1e-12);
    }

    [Fact]
    public void A_bound_that_cuts_a_stiff_spline_keeps_the_gain_of_its_bands()
    {
        double[] noisySine =
        [
            .. new Random(1).Uniform(1000, -0.2, 0.2).Select((noise, i) => Math.Sin(i / 50.0) + noise),
        ];
        Spline spline = new(noisySine, [.. Enumerable.Range(0, 1000).Select(i => i / 100 % 2 == 0 ? 1.0 : 0)]);
        double[] x = new double[1000];

        MinimizeResult result = Minimizer.Minimize(
            spline,
            x,
            new MinimizeOptions { LowerBounds = Arrays.Filled(1000, -0.5) }
        );

        Assert.True(result is { Converged: true, Iterations: < 100 }, result.Message);
        Assert.Equal(-0.5, x.Min());
        Assert.All(
            spline.GradientAt(x).Zip(x),
            pair => Assert.InRange(pair.First, -1e-6, pair.Second == -0.5 ? 1e9 : 1e-6)
        );
    }

    [Theory]
    [InlineData(100)]
    [InlineData(200)]
    public void A_grid_with_an_obstacle_takes_at_most_four_times_the_iterations_of_a_free_one(int side)
    {
        MinimizeResult Solve(Application grid) =>
            Minimizer.Minimize(
                grid.Objective,
                [.. grid.Start],
                new MinimizeOptions { GradientTolerance = grid.Tolerance, UpperBounds = grid.Upper }
            );

        MinimizeResult free = Solve(FirstSet.Combustion(side, false));
        MinimizeResult bounded = Solve(FirstSet.Combustion(side, true));

        Assert.True(bounded.Converged && bounded.Iterations <= 4 * free.Iterations, $"{bounded} {free}");
        Assert.Contains("multigrid", bounded.Explanation);
    }

    [Fact]
    public void Hubs_leave_the_cost_of_ordering_and_factoring_linear()
    {
        static double CountedCost(int nodes)
        {
            Random random = new(1);
            Network ring = new(
                [
                    .. Enumerable
                        .Range(0, nodes)
                        .SelectMany(i =>
                            new[] { (i, (i + 1) % nodes, random.NextDouble()), (i, nodes + (i % 300), 0.0) }
                        ),
                ],
                anchor: 1e-4
            );
            SolveContext context = new();
            MinimizeResult result = new Solver(nodes + 300, null, null, context).Minimize(
                ring,
                new double[nodes + 300]
            );
            Assert.True(result is { Converged: true, Iterations: < 20 }, result.Message);
            return context.Matrices.Sparse.PlanCost;
        }

        Assert.InRange(CountedCost(200_000) / CountedCost(50_000), 3, 4.5);
    }

    [Fact]
    public void A_row_that_sums_all_the_variables_is_kept_out_of_the_factor()
    {
        const int Nodes = 10_000;
        NetworkWithTotal chain = new([.. Enumerable.Range(1, Nodes - 1).Select(i => (i, i - 1, 0.001))], total: 5);
        SolveContext context = new();
        double[] x = new double[Nodes];

        MinimizeResult result = new Solver(Nodes, null, null, context).Minimize(chain, x);

        Assert.True(result is { Converged: true, Iterations: < 40 }, result.Message);
        Assert.InRange(context.Bytes, 0, 10_000_000);
        Near.Equal([.. Enumerable.Range(0, Nodes).Select(i => 0.001 * (i - 4999))], x, 1e-6, leastScale: 1);
    }

    /// <summary>Its factor takes some seconds, so a solve that had finished one would have overrun.</summary>
    [Fact]
    public void A_time_limit_ends_a_solve_within_its_first_factor()
    {
        Random random = new(1);
        Network graph = new(
            [.. Enumerable.Range(0, 60_000).Select(_ => (random.Next(10_000), random.Next(10_000), 1.0))],
            1e-4
        );
        MinimizeOptions options = new()
        {
            Preconditioner = Preconditioner.Cholesky,
            TimeLimit = TimeSpan.FromSeconds(0.2),
            Threads = 1,
        };

        MinimizeResult result = Minimizer.Minimize(graph, new double[10_000], options);

        Assert.True(result is { Status: MinimizeStatus.TimeLimit, Preconditioned: false }, result.Message);
    }

    [Fact]
    public void Cancelling_a_large_mesh_ends_the_solve_within_its_first_factor()
    {
        const int Side = 600;
        const int Nodes = Side * Side;
        Network mesh = new(
            [
                .. Enumerable
                    .Range(0, 2 * Nodes)
                    .Select(k => (k / 2, Math.Min(Nodes - 1, (k / 2) + (k % 2 == 0 ? 1 : Side)), 1.0)),
            ],
            1e-6
        );
        using CancellationTokenSource source = new();
        Solver solver = new(
            Nodes,
            options: new MinimizeOptions
            {
                Preconditioner = Preconditioner.Cholesky,
                CancellationToken = source.Token,
                Threads = 1,
            }
        );
        solver.Start(mesh, new double[Nodes]);
        Thread canceller = new(() =>
        {
            Thread.Sleep(50);
            source.Cancel();
        });

        canceller.Start();
        solver.Step();
        canceller.Join();

        Assert.True(
            solver.Result is { Status: MinimizeStatus.Cancelled, Preconditioned: false },
            solver.Result.Message
        );
    }

    [Fact]
    public void One_outlying_variable_does_not_bring_in_a_scaling_that_slows_the_rest()
    {
        MinimizeOptions options = new() { GradientTolerance = 1e-6 };
        double[] start = [.. Arrays.Filled(999, 1), 0];

        MinimizeResult plain = Minimizer.Minimize(Eigenproblem.Of(999), [.. start], new Lbfgs(6), options);
        MinimizeResult result = Minimizer.Minimize(Eigenproblem.Of(999), start, options);

        Assert.True(result.Converged && result.Iterations <= 1.5 * plain.Iterations, $"{result} {plain}");
    }

    [Fact]
    public void Factors_and_scalings_that_mislead_are_given_up()
    {
        MinimizeOptions options = new()
        {
            GradientTolerance = 1e-5,
            MaxIterations = 20_000,
            LowerBounds = [.. Enumerable.Range(0, 1999).Select(i => i % 2 == 0 ? 1e-8 : double.NegativeInfinity)],
        };

        MinimizeResult result = Minimizer.Minimize(BidiagonalInverse.Of(1000), Arrays.Filled(1999, -1), options);

        Assert.True(result.Converged, result.Message);
        Near.Equal(681, result.Value, 1e-7);
    }
}
