using HpcCG.Harness;
using HpcCG.Methods;
using HpcCG.Problems;
using HpcCG.Samples;

namespace HpcCG.Tests.Choosing;

/// <summary>Runs that plain iterations would drag out, and that a matrix ends if it is taken in time and damped.</summary>
public partial class SlowRunTests
{
    private const int Side = 70;

    private static readonly MinimizeOptions Options = new() { GradientTolerance = 1e-6 };

    [Fact]
    public void A_grid_whose_edge_is_held_by_equal_bounds_is_seen_to_be_soft()
    {
        MinimizeResult result = SolveSheet(k => k < Side, floor: double.NegativeInfinity);
        Assert.True(result is { Converged: true, Iterations: < 20 }, result.Message);
    }

    [Fact]
    public void On_so_small_a_grid_an_obstacle_costs_the_matrix_more_than_it_saves()
    {
        MinimizeResult result = SolveSheet(k => k % Side is 0 or Side - 1 || k / Side is 0 or Side - 1, floor: -1e-4);
        Assert.True(result.Converged, result.Message);
        Assert.DoesNotContain("multigrid", result.Explanation);
    }

    [DataFact]
    public void Slow_runs_of_CUTEst_take_a_factor_in_time_and_a_fit_has_it_damped()
    {
        using Scratch scratch = new();
        SifFolder folder = new(Path.Combine(RealData.Folder, "cutest", "sif")) { CacheFolder = scratch["cache"] };
        foreach (IProblem problem in new[] { folder.Find("CURLY20:N=1000"), folder.Find("DRCAV2LQ:M=31") })
        {
            double[] x = problem.Info.Start.Create(problem.Info.Sizes.Least);
            MinimizeResult result = SingleSolve.Solve(problem, x, new Auto(), Options).Result;
            Assert.True(result is { Converged: true, Iterations: < 3000 }, result.Message);
        }
    }

    [Fact]
    public void Bands_that_are_nearly_singular_are_damped()
    {
        double[] x = [.. Enumerable.Range(0, 600).Select(i => 1 + (0.5 * Math.Sin(i * i)))];
        MinimizeResult result = Minimizer.Minimize(
            new Products(),
            x,
            Options with
            {
                Preconditioner = Preconditioner.Bands,
            }
        );
        Assert.True(result is { Converged: true, Evaluations: < 60 }, result.Message);
    }

    private static MinimizeResult SolveSheet(Predicate<int> isEdge, double floor)
    {
        double[] Bounds(double inside) => [.. Enumerable.Range(0, Side * Side).Select(k => isEdge(k) ? 0 : inside)];
        MinimizeOptions held = Options with
        {
            LowerBounds = Bounds(floor),
            UpperBounds = Bounds(double.PositiveInfinity),
        };
        return Minimizer.Minimize(new Sheet(), new double[Side * Side], held);
    }

    [Objective]
    private readonly partial struct Sheet
    {
        public double Value(ReadOnlySpan<double> u)
        {
            double f = 0;
            for (int r = 0; r < Side - 1; r++)
            {
                for (int c = 0; c < Side - 1; c++)
                {
                    int k = (r * Side) + c;
                    f += Math.Pow(u[k + 1] - u[k], 2) + Math.Pow(u[k + Side] - u[k], 2) + (1e-4 * u[k]);
                }
            }

            return f;
        }
    }

    /// <summary>Neighbours may grow and shrink by turns at almost no cost.</summary>
    [Objective]
    private readonly partial struct Products
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int i = 2; i < x.Length; i++)
                f += Math.Pow((x[i] * x[i - 1]) - 1, 2) + Math.Pow((x[i] * x[i - 2]) - (x[i - 2] * x[i - 2]), 2);
            return f;
        }
    }
}
