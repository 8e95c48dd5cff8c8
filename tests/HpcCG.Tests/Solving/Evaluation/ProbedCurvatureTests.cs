namespace HpcCG.Tests.Solving;

/// <summary>Large objectives in loop form, whose matrices are found from products.</summary>
public partial class ProbedCurvatureTests
{
    private const int Length = 2000;

    public static TheoryData<bool> Kinds => [true, false];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_default_finds_the_matrix_of_a_stiff_chain_and_takes_a_tenth_of_the_iterations(bool isFit)
    {
        IObjective chain = Chain(isFit, Length);
        Assert.Equal(
            (false, isFit),
            (
                new Passes(chain, new double[Length]).Shape.HasEntries,
                new Passes(chain, new double[Length]).Shape.HasJacobian
            )
        );
        (double[] x, double[] plain) = (new double[Length], new double[Length]);
        MinimizeResult result = Minimizer.Minimize(chain, x);
        MinimizeResult without = Minimizer.Minimize(
            chain,
            plain,
            options: new MinimizeOptions { Preconditioner = Preconditioner.None }
        );
        Assert.Equal(MinimizeStatus.Converged, result.Status);
        Assert.InRange(result.Value, double.NegativeInfinity, without.Value + (1e-9 * Math.Abs(without.Value)));
        Assert.InRange(result.Iterations, 1, without.Iterations / 10);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_factor_that_is_asked_for_is_used_from_the_start(bool isFit)
    {
        MinimizeResult result = Minimizer.Minimize(
            Chain(isFit, Length),
            new double[Length],
            options: new MinimizeOptions { Preconditioner = Preconditioner.Cholesky }
        );
        Assert.Equal(MinimizeStatus.Converged, result.Status);
        Assert.InRange(result.Iterations, 1, 40);
    }

    private static IObjective Chain(bool isFit, int length)
    {
        double[] heights = [.. Enumerable.Range(0, length).Select(i => Math.Sin(0.01 * i))];
        return isFit ? new Smoother(heights) : new Beam(heights);
    }

    [Objective]
    private sealed partial class Smoother(double[] heights)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            List<double> residuals = [];
            for (int i = 0; i < x.Length; i++)
            {
                if (i % 100 == 0)
                    residuals.Add(Math.Sinh(x[i]) - heights[i]);
                if (i > 1)
                    residuals.Add(300 * (x[i] - (2 * x[i - 1]) + x[i - 2]));
            }

            return residuals.Sum(r => r * r);
        }
    }

    [Objective]
    private sealed partial class Beam(double[] heights)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            List<double> energies = [];
            for (int i = 0; i < x.Length; i++)
            {
                if (i % 100 == 0)
                    energies.Add(Math.Exp(x[i]) - ((2 + heights[i]) * x[i]));
                if (i > 1)
                    energies.Add(1e5 * Math.Pow(x[i] - (2 * x[i - 1]) + x[i - 2], 2));
            }

            return energies.Sum();
        }
    }
}
