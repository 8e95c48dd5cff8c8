using HpcCG.Methods;
using HpcCG.Problems;
using HpcCG.Problems.Pairs;
using HpcCG.Samples;

namespace HpcCG.Tests.Solving;

[Collection(Alone.Name)]
public class SolverTests
{
    [Theory]
    [InlineData("auto", 10)]
    [InlineData("auto", 300_000)]
    [InlineData("dk", 1000)]
    [InlineData("bfgs", 20)]
    [InlineData("lbfgs", 1000)]
    public void A_warm_solver_allocates_nothing(string method, int n) =>
        Assert.All(
            [false, true],
            isBounded =>
            {
                MinimizeOptions options = new()
                {
                    UpperBounds = isBounded ? Arrays.Filled(n, 0.9) : null,
                    Callback = state => state.Value > -1,
                    TimeLimit = TimeSpan.FromHours(1),
                };
                Solver solver = new(n, new HpcCG.Harness.Registry().Method(method), options);
                double[] start = Rosenbrock.Start(n / 2);
                double[] x = Rosenbrock.Start(n / 2);
                solver.Minimize(new ExtRosenbrock(), x);
                start.CopyTo(x, 0);
                long before = GC.GetAllocatedBytesForCurrentThread();
                MinimizeResult result = solver.Minimize(new ExtRosenbrock(), x);
                Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
                Assert.True(result.Converged, result.Message);
            }
        );

    [Fact]
    public void A_warm_solver_allocates_nothing_for_a_delegate_or_a_tape()
    {
        GradientFunction function = new RosenbrockByHand().ValueAndGradient;
        IObjective chain = Catalog.Find("staircase1");
        Solver first = new(200);
        Solver second = new(200);
        double[] x = new double[200];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Array.Fill(x, 2);
            first.Minimize(function, x);
            second.Minimize(chain, x);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.NotEqual(0, Allocated());
        Assert.Equal(0, Allocated());
    }

    [Theory]
    [InlineData("ext-rosenbrock")]
    [InlineData("dixmaanb")]
    public void Plain_conjugate_gradients_keep_four_vectors_and_take_two_passes_an_iteration(string id)
    {
        Solver solver = new(1200, new DaiKou());
        MinimizeResult result = solver.Minimize(Catalog.Find(id), Catalog.Find(id).Info.Start.Probe().Create(1200));
        Assert.Equal(4, solver.VectorsLent);
        Assert.Equal(result.Iterations + result.Evaluations, result.Passes);
        Assert.InRange(result.Evaluations, 1, result.Iterations + 2);
    }

    [Fact]
    public void Stepping_and_watching_change_nothing()
    {
        double[] x = Rosenbrock.Start(150);
        List<double> seen = [];
        bool Watch(IterationState state)
        {
            Near.Equal(new ExtRosenbrock().Value(state.X), state.Value, 1e-9, scale: 1 + state.Value);
            seen.Add(state.Value);
            return true;
        }

        Solver solver = new(x.Length, options: new MinimizeOptions { Callback = Watch });
        solver.Start(new ExtRosenbrock(), x);
        while (solver.Step())
        {
            Assert.Equal((MinimizeStatus.Running, seen.Count), (solver.Result.Status, solver.Result.Iterations));
        }

        Assert.Equal(Minimizer.Minimize(new ExtRosenbrock(), x).Iterations, seen.Count);
        Assert.Equal(x, solver.X.ToArray());
    }

    [Fact]
    public void Each_budget_has_its_own_status()
    {
        using CancellationTokenSource source = new();
        bool CancelAtThree(IterationState state)
        {
            if (state.Iteration == 3)
                source.Cancel();
            return true;
        }

        (MinimizeStatus, int) Ending(MinimizeOptions options) =>
            Minimizer.Minimize(new ExtRosenbrock(), Rosenbrock.Start(1), options) is var result
                ? (result.Status, result.Iterations)
                : default;

        Assert.Equal((MinimizeStatus.IterationLimit, 2), Ending(new() { MaxIterations = 2 }));
        Assert.Equal((MinimizeStatus.TimeLimit, 0), Ending(new() { TimeLimit = TimeSpan.Zero }));
        Assert.Equal((MinimizeStatus.Stopped, 4), Ending(new() { Callback = state => state.Iteration < 4 }));
        Assert.Equal(
            (MinimizeStatus.Cancelled, 3),
            Ending(new() { Callback = CancelAtThree, CancellationToken = source.Token })
        );
    }

    [Theory]
    [InlineData(Auto.LargestDenseProblem, "damped-bfgs")]
    [InlineData(Auto.LargestDenseProblem + 2, "dk")]
    public void The_default_method_says_which_it_chose(int n, string chosen) =>
        Assert.Equal(chosen, Minimizer.Minimize(new ExtRosenbrock(), Rosenbrock.Start(n / 2)).Method);

    [Fact]
    public void The_start_may_be_the_objectives_own_data()
    {
        double[] pixels = new Random(1).Uniform(400);
        double[] copy = [.. pixels];
        Minimizer.Minimize(new TotalVariation(pixels, 20, 0.1), copy);
        Minimizer.Minimize(new TotalVariation(pixels, 20, 0.1), pixels);
        Assert.Equal(copy, pixels);
    }

    [Fact]
    public void Options_keep_their_own_copy_of_the_bounds()
    {
        double[] bounds = [1];
        MinimizeOptions options = new() { LowerBounds = bounds };
        bounds[0] = options.LowerBounds[0] = 2;
        Assert.Equal([1], options.LowerBounds);
    }

    [Fact]
    public void An_objective_may_run_a_solve_of_its_own_but_not_on_the_same_solver()
    {
        Solver solver = new(2);
        Assert.True(
            Minimizer
                .Minimize(
                    new Rosenbrock(hook: () => Minimizer.Minimize(new ExtRosenbrock(), Rosenbrock.Start(2))),
                    Rosenbrock.Start(1)
                )
                .Converged
        );
        Assert.Throws<InvalidOperationException>(() =>
            solver.Minimize(new Rosenbrock(hook: () => solver.Minimize(new ExtRosenbrock(), [0, 0])), [0, 0])
        );
    }
}
