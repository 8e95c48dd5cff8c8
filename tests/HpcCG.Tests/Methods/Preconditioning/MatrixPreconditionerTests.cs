using HpcCG.Methods;
using HpcCG.Workloads.Applications;

namespace HpcCG.Tests.Preconditioning;

public class MatrixPreconditionerTests
{
    private static readonly MinimizeOptions Tight = new() { GradientTolerance = 1e-10 };

    [Theory]
    [InlineData(30, 41, 1)]
    [InlineData(128, 128, 1)]
    [InlineData(20, 17, 24)]
    public void Multigrid_needs_few_iterations_for_any_formula(int width, int height, int depth)
    {
        Membrane membrane = new(width, height, depth);
        int n = width * height * depth;
        MinimizeResult plain = Minimizer.Minimize(membrane, new double[n], new DaiKou(), Tight);
        foreach (IMethod method in new IMethod[] { new DaiKou(), new PolakRibierePlus(), new HagerZhang() })
        {
            MinimizeResult result = Minimizer.Minimize(
                membrane,
                new double[n],
                method,
                Tight with
                {
                    Preconditioner = Preconditioner.Multigrid,
                }
            );

            Assert.Contains("multigrid", result.Explanation);
            Assert.True(result is { Converged: true, Iterations: <= 20 }, result.Message);
            Assert.Equal(plain.Value, result.Value, 1e-9);
        }
    }

    [Theory]
    [InlineData("multigrid")]
    [InlineData("Cholesky")]
    public void Bounds_hold_under_a_preconditioner(string name)
    {
        Membrane membrane = new(40, 40, 1);
        MinimizeOptions bounded = Tight with { UpperBounds = [.. Enumerable.Repeat(0.3, 1600)] };
        Preconditioner preconditioner = name == "Cholesky" ? Preconditioner.Cholesky : Preconditioner.Multigrid;
        double[] x = new double[1600];

        MinimizeResult plain = Minimizer.Minimize(membrane, new double[1600], new DaiKou(), bounded);
        MinimizeResult result = Minimizer.Minimize(
            membrane,
            x,
            new DaiKou(),
            bounded with
            {
                Preconditioner = preconditioner,
            }
        );

        Assert.Contains(name, result.Explanation);
        Assert.True(result.Converged && result.Iterations < plain.Iterations / 3, $"{result} {plain}");
        Assert.Equal(0.3, x.Max());
        Assert.Equal(plain.Value, result.Value, 1e-9);
    }

    [Fact]
    public void A_singular_Hessian_is_factored_and_a_solver_keeps_its_order_until_the_pattern_changes()
    {
        const int Points = 300;
        (int A, int B, double Length)[] springs =
        [
            .. Enumerable.Range(0, Points - 2).SelectMany(k => new[] { (k, k + 1, 1.0), (k, k + 2, 1.0) }),
        ];
        double[] start =
        [
            .. Enumerable.Range(0, Points).SelectMany(k => new[] { 0.55 * k, k % 2 + 0.05 * Math.Sin(k) }),
        ];
        Solver solver = new(start.Length, new DaiKou(), Tight with { Preconditioner = Preconditioner.Cholesky });
        double[] x = [.. start];

        MinimizeResult first = solver.Minimize(new Springs(springs), x);
        start.CopyTo(x, 0);
        long before = GC.GetAllocatedBytesForCurrentThread();
        MinimizeResult second = solver.Minimize(new Springs(springs), x);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Contains("sparse", first.Explanation);
        Assert.True(first is { Converged: true, Value: < 1e-12, Iterations: < 40 }, first.Message);
        Assert.Equal((first.Value, 1), (second.Value, solver.Orderings));

        springs[0] = (0, 3, 1.7);
        Assert.True(solver.Minimize(new Springs(springs), [.. start]).Converged);
        Assert.Equal(2, solver.Orderings);
    }

    [Theory]
    [InlineData("pose-graph", "sparse Cholesky", 30)]
    [InlineData("poisson", "dense Cholesky", 20)]
    [InlineData("combustion", "multigrid", 20)]
    [InlineData("text", "lbfgs", 60)]
    public void The_default_method_chooses_by_cost_and_says_so(string name, string choice, int mostIterations)
    {
        Application application = new FirstSet().Create().Single(candidate => candidate.Name == name);
        MinimizeOptions options = new() { GradientTolerance = application.Tolerance };
        double[] one = [.. application.Start];
        double[] many = [.. application.Start];

        MinimizeResult result = Minimizer.Minimize(application.Objective, many, options);
        Minimizer.Minimize(application.Objective, one, options with { Threads = 1 });

        Assert.Contains(choice, result.Explanation);
        Assert.True(result.Converged && result.Iterations <= mostIterations, result.Message);
        Assert.Equal(one, many);
    }
}
