using HpcCG.Tests.Api;
using HpcCG.Workloads;

namespace HpcCG.Tests.Gradients;

public class ResidualTests
{
    private static readonly double[] T = Decay.Times,
        Y = Decay.Readings;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_delegate_gets_the_answer_and_the_errors_of_a_generated_fit(bool hasJacobian)
    {
        double[] expected = [1, 1, 0],
            x = [1, 1, 0];
        Minimizer.Minimize(DecayFit.Usual, expected);

        MinimizeResult result = Minimizer.MinimizeResiduals(
            Residuals,
            x,
            residuals: 8,
            jacobian: hasJacobian ? Jacobian : null
        );

        Assert.Equal((true, "levenberg-marquardt"), (result.Converged, result.Method));
        Near.Equal(expected, x, 1e-7);
        Uncertainty errors = Uncertainty.FromLeastSquares(Residuals, x, observations: 8);
        Assert.Equal("The data determine every parameter.", errors.Message);
        Near.Equal(
            Uncertainty.FromLeastSquares(DecayFit.Usual, expected, 8).StandardErrors,
            errors.StandardErrors,
            1e-6
        );
    }

    [Fact]
    public void Differences_suit_any_units_and_any_origin()
    {
        double[] truth = [5, 0.5, 0.5];
        Random random = new(1);
        for (int draw = 0; draw < 200; draw++)
        {
            double[] units = [.. random.Uniform(3, -9, 9).Select(power => Math.Pow(10, power))];
            double[] origins = [.. random.Uniform(3, -3, 5).Select(power => draw % 2 * Math.Pow(10, power))];
            double[] Plain(ReadOnlySpan<double> x) => [.. x.ToArray().Select((v, j) => (v / units[j]) - origins[j])];
            double[] x = [.. truth.Select((v, j) => (v + origins[j]) * units[j])];

            double[] gradient = new ResidualObjective((at, r) => Residuals(Plain(at), r), 8).GradientAt(x);

            Near.Equal(
                DecayFit.Usual.GradientAt(Plain(x)),
                [.. gradient.Zip(units, (g, unit) => g * unit)],
                1e-6,
                $"draw {draw}"
            );
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-13)]
    [InlineData(1e-300)]
    public void A_variable_near_zero_still_has_its_slope(double offset) =>
        Near.Equal(
            DecayFit.Usual.GradientAt([5, 0.5, offset]),
            new ResidualObjective(Residuals, 8).GradientAt([5, 0.5, offset]),
            1e-7
        );

    [Fact]
    public void A_model_in_single_precision_is_fitted_to_its_digits()
    {
        double[] x = [1, 1, 0];
        void Rounded(ReadOnlySpan<double> p, Span<double> r)
        {
            for (int i = 0; i < 8; i++)
                r[i] = ((float)p[0] * MathF.Exp(-(float)p[1] * i)) + (float)p[2] - Y[i];
        }

        Minimizer.MinimizeResiduals(Rounded, x, 8);

        Near.Equal([5.00406, 0.53556, 0.56229], x, 1e-3);
    }

    [Fact]
    public void No_call_leaves_the_bounds()
    {
        MinimizeOptions options = new() { LowerBounds = [0, 0, 0.7], UpperBounds = [4.5, 9, 0.7] };
        double[] expected = [1, 1, 0.7],
            x = [1, 1, 0.7];
        Minimizer.Minimize(DecayFit.Usual, expected, options);
        void Guarded(ReadOnlySpan<double> p, Span<double> r)
        {
            Assert.True(p is [>= 0 and <= 4.5, >= 0, 0.7]);
            Residuals(p, r);
        }

        Assert.True(Minimizer.MinimizeResiduals(Guarded, x, 8, options).Converged);
        Near.Equal(expected, x, 1e-7);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(150)]
    public void Many_variables_still_take_few_steps(int n)
    {
        double[] x = Arrays.Filled(n, -1);
        static void Broyden(ReadOnlySpan<double> x, Span<double> r)
        {
            for (int i = 0; i < x.Length; i++)
                r[i] = ((3 - (2 * x[i])) * x[i]) - (i > 0 ? x[i - 1] : 0) - (i + 1 < x.Length ? 2 * x[i + 1] : 0) + 1;
        }

        MinimizeResult result = Minimizer.MinimizeResiduals(Broyden, x, residuals: n);

        Assert.Equal((true, "levenberg-marquardt"), (result.Converged, result.Method));
        Assert.InRange(result.Iterations, 1, 12);
        Assert.InRange(result.Value, 0, 1e-14);
        Assert.InRange(new Solver(n).Minimize(new ResidualObjective(Broyden, n), Arrays.Filled(n, -1)).Value, 0, 1e-10);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(80)]
    public void Every_method_and_preconditioner_takes_them_with_bounds_or_without(int n)
    {
        static void Chain(ReadOnlySpan<double> x, Span<double> r)
        {
            for (int i = 0; i < x.Length; i++)
                (r[2 * i], r[(2 * i) + 1]) = (Math.Sinh(x[i] - 1), i == 0 ? 0 : 9 * (x[i] - x[i - 1]));
        }

        (IMethod Method, Preconditioner Preconditioner)[] settings =
        [
            (null, null),
            (null, Preconditioner.Automatic),
            (null, Preconditioner.Cholesky),
            (new HpcCG.Methods.DaiKou(), Preconditioner.Multigrid),
            (new HpcCG.Methods.DaiKou(), Preconditioner.Bands),
            (new HpcCG.Methods.Lbfgs(), null),
        ];
        foreach ((IMethod method, Preconditioner preconditioner) in settings)
        {
            foreach (double upper in new[] { double.PositiveInfinity, 0.5 })
            {
                double[] x = new Random(n).Uniform(n);
                MinimizeOptions options = new()
                {
                    Preconditioner = preconditioner,
                    UpperBounds = upper < 1 ? Arrays.Filled(n, upper) : null,
                };

                MinimizeResult result = Minimizer.Minimize(new ResidualObjective(Chain, 2 * n), x, method, options);

                Near.Equal(Arrays.Filled(n, Math.Min(1, upper)), x, 1e-5, result.Explanation + result.Message);
            }
        }
    }

    [Fact]
    public void Many_starts_and_constraints_take_them()
    {
        ManyStartsResult found = Minimizer.MinimizeFromManyStarts(
            new ResidualObjective((x, r) => r[0] = (x[0] * x[0]) - 4, 1),
            [-3],
            [3],
            starts: 8
        );
        double[] point = [1, 1];
        Minimizer.Minimize(new OnLine(), point);

        Assert.Equal([-2, 2], found.Minima.Select(minimum => Math.Round(minimum.X[0], 6)).Order());
        Near.Equal([0, 1], point, 1e-6);
    }

    [Fact]
    public void A_residual_that_is_never_written_shows_at_the_start() =>
        Assert.Equal(
            MinimizeStatus.NonFiniteStart,
            Minimizer.MinimizeResiduals(Residuals, [1.0, 1, 0], residuals: 9).Status
        );

    [Fact]
    public void A_solver_sees_new_data_at_the_same_point()
    {
        Solver solver = new(1);
        double target = 1;
        ResidualObjective objective = new((p, r) => r[0] = p[0] - target, 1);
        double[] x = [1];
        solver.Minimize(objective, x);

        target = 2;
        solver.Minimize(objective, x);

        Near.Equal(2, x[0], 1e-9);
    }

    [Fact]
    public void Delegates_take_records()
    {
        Decay expected = Minimizer.Minimize(DecayFit.Usual, new Decay(1, 1, 0)).Parameters;

        var byResiduals = Minimizer.MinimizeResiduals(
            (p, r) => Residuals([p.Amplitude, p.Rate, p.Offset], r),
            new Decay(1, 1, 0),
            8
        );
        var byValue = Minimizer.Minimize(p => DecayFit.Usual.Value(p), new Decay(1, 1, 0));

        Near.Equal(expected.Rate, byResiduals.Parameters.Rate, 1e-7);
        Near.Equal(expected.Rate, byValue.Parameters.Rate, 1e-6);
        Near.Equal(0.0212, Uncertainty.FromLeastSquares(byResiduals, 8).Interval("Rate").StandardError, 1e-2);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void A_plain_lambda_works_in_the_units_of_its_start(double unit)
    {
        double[] x = [1, unit, 0];

        MinimizeResult result = Minimizer.Minimize(
            p => T.Zip(Y, (t, y) => Math.Pow((p[0] * Math.Exp(-p[1] / unit * t)) + p[2] - y, 2)).Sum(),
            x
        );

        Assert.True(result.Converged, result.Message);
        Near.Equal(0.5355565, x[1] / unit, 1e-6);
    }

    [DataFact]
    public void NISTs_certified_parameters_and_errors_are_reached_by_differences()
    {
        foreach (NistFit fit in NistFit.All)
        {
            ResidualFunction residuals = NistJacobians.WithoutDerivatives(fit);
            double[] b = [.. fit.Starts[1]];

            Minimizer.MinimizeResiduals(residuals, b, fit.Observations);

            Assert.True(fit.IsReachedBy(b), fit.Name);

            // Its residuals are rounding errors, so its certified errors are too.
            if (fit.Name != "Lanczos1")
            {
                double[] errors = Uncertainty.FromLeastSquares(residuals, b, fit.Observations).StandardErrors;
                Near.Equal(
                    Arrays.Filled(b.Length, 1),
                    [.. errors.Zip(fit.CertifiedErrors, (a, c) => a / c)],
                    1e-3,
                    fit.Name
                );
            }
        }
    }

    private sealed class OnLine() : ResidualObjective((x, r) => (r[0], r[1]) = (x[0] - 1, x[1] - 2), 2), IConstrained
    {
        public void Constrain(ReadOnlySpan<double> x, Constraints c) => c.Equal(x[0] + x[1], 1);
    }

    private static void Residuals(ReadOnlySpan<double> p, Span<double> r)
    {
        for (int i = 0; i < T.Length; i++)
            r[i] = (p[0] * Math.Exp(-p[1] * T[i])) + p[2] - Y[i];
    }

    private static void Jacobian(ReadOnlySpan<double> p, Span<double> j)
    {
        for (int i = 0; i < T.Length; i++)
            (j[3 * i], j[(3 * i) + 1], j[(3 * i) + 2]) = (
                Math.Exp(-p[1] * T[i]),
                -p[0] * T[i] * Math.Exp(-p[1] * T[i]),
                1
            );
    }
}
