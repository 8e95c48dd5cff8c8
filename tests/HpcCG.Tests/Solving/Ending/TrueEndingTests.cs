using static System.Math;

namespace HpcCG.Tests.Ending;

/// <summary>Solves that are easily ended wrongly, with the default method and no tolerance.</summary>
[Trait("Category", "Kernels")]
public class TrueEndingTests
{
    [Theory]
    [InlineData(60, false)]
    [InlineData(70, false)]
    [InlineData(70, true)]
    public void Correlated_variables_reach_the_least_squares_answer(int columns, bool isByHand)
    {
        Random random = new(1);
        double[] answer = random.Uniform(columns);
        double[][] rows =
        [
            .. random.Uniform(300, -2, 2).Select(shared => random.Uniform(columns, shared - 0.002, shared + 0.002)),
        ];
        MeanSquare objective = new(rows, [.. rows.Select(answer.Dot)]);
        double[] x = new double[columns];

        MinimizeResult result = isByHand
            ? Minimizer.Minimize(objective.ValueAndGradient, x)
            : Minimizer.Minimize(objective, x);

        Assert.True(result.Converged, result.Message);
        Near.Equal(answer, x, 1e-5, leastScale: 1);
    }

    [Fact]
    public void A_point_that_is_far_off_along_a_level_valley_says_so()
    {
        MinimizeResult result = Minimizer.Minimize(new SquaringChain(), Arrays.Filled(1000, -1));

        Assert.False(result.Converged, result.Message);
        Assert.Matches(@"x\[\d+\] may be off by 0\.\d+ or more", result.Message);
    }

    [Theory]
    [InlineData(double.NegativeInfinity)]
    [InlineData(0)]
    public void A_saddle_that_symmetry_leads_many_variables_to_is_left(double lower)
    {
        Random random = new(1);
        (double[] u, double[] v) = (random.Uniform(80, 0, 1), random.Uniform(80, 0, 1));
        double[] matrix =
        [
            .. Enumerable.Range(0, 1600).Select(k => (u[k / 40] * v[k % 40]) + (u[40 + (k / 40)] * v[40 + (k % 40)])),
        ];
        MinimizeOptions options = new() { LowerBounds = lower == 0 ? new double[160] : null };

        MinimizeResult result = Minimizer.Minimize(new LowRank(matrix, 40, 2), Arrays.Filled(160, 1), options);

        Assert.True(result is { Converged: true, Value: < 1e-10 }, result.Message);
    }

    [Fact]
    public void An_endless_valley_is_named_and_many_starts_find_the_minimum()
    {
        ShiftedExponential fit = new([1, 2, 3, 4, 5], [2.1, 2.9, 4.2, 5.8, 8.3]);

        AssertRunsAway(Minimizer.Minimize(fit, [-1.0, -1, 1]));
        Near.Equal(
            [1.379378, 0.355574, 0.126526],
            [.. Minimizer.MinimizeFromManyStarts(fit, [-2, -2, -2], [2, 2, 2], 20).Best.X],
            1e-5,
            leastScale: 1
        );
    }

    [Fact]
    public void A_valley_that_narrows_without_end_is_named_and_many_starts_find_the_minimum()
    {
        DoubleExponential fit = new([100, 200, 400, 800, 1600], [80, 66, 45, 25, 11]);

        AssertRunsAway(Minimizer.Minimize(fit, [4, 0.1, 0.1]));
        Near.Equal(
            [4.64057, -9.10095e-4, 0.896066],
            [.. Minimizer.MinimizeFromManyStarts(fit, [3, -0.1, 0], [5, 0.1, 1], 20).Best.X],
            1e-5,
            leastScale: 1
        );
    }

    [Fact]
    public void A_plateau_on_a_bound_is_left() =>
        AssertReaches(
            new Saturation([1e9, 2e9, 4e9], [0.6, 0.85, 0.98]),
            start: 1,
            answer: 9.301046e-10,
            new() { LowerBounds = [0], UpperBounds = [1] }
        );

    [Fact]
    public void A_plateau_is_left_over_a_ridge() =>
        AssertReaches(new Overshoot([1, 2, 3], [0.11, 0.21, 0.32]), start: 1000, answer: 0.0099128455, new());

    [Fact]
    public void Stiff_penalties_make_no_plateau()
    {
        MinimizeResult result = Minimizer.Minimize(
            new PenalisedWeights(),
            Arrays.Filled(10, 0.1),
            new MinimizeOptions { LowerBounds = new double[10] }
        );

        Assert.StartsWith("Converged: f = -0.0054626", result.Message);
    }

    [Fact]
    public void Differences_widen_until_a_rounded_function_shows_its_slope() =>
        Assert.InRange(
            Minimizer
                .Minimize(new FiniteDifferences(p => Round(100 + Pow(p[0] - 3, 2) + Pow(p[1] - 2, 2), 2)), [0.5, 0.2])
                .Value,
            100,
            100.02
        );

    [Fact]
    public void Differences_find_no_slope_on_a_level_stretch_beside_a_rise()
    {
        double[] gradient = [double.NaN];
        new FiniteDifferences(x => Pow(Max(0, x[0] - 0.5), 2)).ValueAndGradient([0.4], gradient);
        Assert.Equal(0, gradient[0]);
    }

    [Fact]
    public void A_minimum_on_a_kink_is_reached_promptly_and_fixing_its_variable_confirms_it()
    {
        BrokenLine fit = new([1000, 2000, 3000, 4000, 5000, 6000, 7000], [0.10, 0.21, 0.30, 0.36, 0.62, 0.80, 1.01]);
        double[] x = [3500, 0.4, 1e-4, 2e-4];

        MinimizeResult result = Minimizer.Minimize(fit, x);
        MinimizeResult again = Minimizer.Minimize(
            fit,
            x,
            new MinimizeOptions { LowerBounds = [x[0], -9, -9, -9], UpperBounds = [x[0], 9, 9, 9] }
        );

        Near.Equal(0.00150824175824, result.Value, 1e-9);
        Near.Equal(4000, x[0], 1e-8);
        Assert.InRange(result.Evaluations, 1, 20_000);
        Assert.Contains("on a kink, where the slope in x[0] jumps", result.Message);
        Assert.True(again.Converged, again.Message);
    }

    [Theory]
    [InlineData(16, -100.5, true)]
    [InlineData(16, -103, false)]
    [InlineData(512, -100.5, true)]
    [InlineData(512, -103, false)]
    public void A_pole_is_named_and_bounds_keep_the_solve_from_it(int knots, double depth, bool checksKernels)
    {
        double[] start = [.. Enumerable.Range(0, (2 * knots) + 2).Select(i => 100.0 * (i / 2) / knots)];
        double[] Ends(double rest) => [.. start.Select((value, i) => i < 2 || i >= 2 * knots ? value : rest)];
        MinimizeOptions options = new()
        {
            LowerBounds = Ends(-1e3),
            UpperBounds = Ends(1e3),
            CheckKernels = checksKernels,
            MaxIterations = 2000,
        };
        start[5] = depth;

        MinimizeResult result = Minimizer.Minimize(new Ray(), [.. start], options);

        Assert.Equal(MinimizeStatus.Unbounded, result.Status);
        Assert.Contains("at a pole in x[5]", result.Message);
        Assert.InRange(Minimizer.Minimize(new Ray(), start, options with { LowerBounds = Ends(-50) }).Value, 96, 1000);
    }

    private static void AssertRunsAway(MinimizeResult result)
    {
        Assert.True(result is { Status: MinimizeStatus.Unbounded, Evaluations: < 20_000 }, result.Message);
        Assert.Contains("runs away", result.Message);
    }

    private static void AssertReaches(IObjective objective, double start, double answer, MinimizeOptions options)
    {
        double[] x = [start];
        MinimizeResult result = Minimizer.Minimize(objective, x, options);
        Assert.True(result is { Converged: true, UndeterminedVariable: null }, result.Message);
        Near.Equal(answer, x[0], 1e-6);
    }
}
