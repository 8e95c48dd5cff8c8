using HpcCG.Problems;
using HpcCG.Tests.Solving;

namespace HpcCG.Tests.Gradients;

public class GradientTests
{
    [Fact]
    public void The_checker_passes_every_true_gradient() =>
        Assert.All(
            Catalog.All,
            problem =>
                Assert.Empty(
                    GradientChecker.Check(problem, problem.Info.Start.Probe().Create(problem.Info.Sizes.Nearest(12)))
                )
        );

    [Fact]
    public void The_checker_names_just_the_wrong_elements()
    {
        static double Flawed(ReadOnlySpan<double> x, Span<double> g)
        {
            g[0] = Math.Cos(x[0]);
            g[1] = 2.001 * x[1];
            g[3] = 1e-9 * Math.Exp(1e-9 * x[3]);
            return Math.Sin(x[0]) + (x[1] * x[1]) + x[2] + Math.Exp(1e-9 * x[3]);
        }

        IReadOnlyList<GradientError> errors = GradientChecker.Check(Flawed, [0.3, 2, 1, 1e9]);
        Assert.Equal([1, 2], errors.Select(error => error.Index));
        Assert.Equal("gradient[1] is 4.002, but finite differences give 4", errors[0].ToString());
    }

    [Fact]
    public void Finite_differences_find_the_minimum()
    {
        double[] x = Rosenbrock.Start(1);
        MinimizeResult result = Minimizer.Minimize(new FiniteDifferences(new Rosenbrock().Value), x);
        Assert.True(result.Converged, result.Message);
        Near.Equal([1, 1], x, 1e-5);
    }

    [Fact]
    public void Finite_differences_stay_inside_the_bounds()
    {
        double[] x = [2, 2, 2];
        FiniteDifferences objective = new(p =>
            p[0] >= 1 && p[1] <= 3 && p[2] == 2
                ? (p[0] * p[0]) - p[1] + p[2]
                : throw new InvalidOperationException("outside")
        );
        Assert.True(
            Minimizer
                .Minimize(objective, x, new MinimizeOptions { LowerBounds = [1, 0, 2], UpperBounds = [9, 3, 2] })
                .Converged
        );
        Assert.Equal([1, 3, 2], x);
    }
}
