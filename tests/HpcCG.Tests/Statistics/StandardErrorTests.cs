namespace HpcCG.Tests.Statistics;

/// <summary>Standard errors are right, or declined with the reason. The references are closed forms, or J'J by differences.</summary>
public class StandardErrorTests
{
    private const string Data = """
        double[] t = [0, 1, 2, 3, 4], y = [1.1, 2.9, 5.2, 6.8, 9.1]; double two = 2, wide = 10, narrow = 0.1;
        double R(double[] x, int i) => x[0] + x[1] * t[i] - y[i];
        double S(double[] x) { double s = 0; for (int i = 0; i < t.Length; i++) s += R(x, i) * R(x, i); return s; }
        double Sum(double[] x, Func<double, double> loss) { double s = 0; for (int i = 0; i < t.Length; i++) s += loss(R(x, i)); return s; }
        double Stepwise(double[] x, Func<double, double> loss) { double s = 0, a = x[0]; while (Math.Abs(a) > 1e9) a /= 2; for (int i = 0; i < t.Length; i++) s += loss(a + x[1] * t[i] - y[i]); return s; }
        static double Huber(double r, double c) => Math.Abs(r) < c ? r * r / 2 : c * (Math.Abs(r) - c / 2);
        """;

    private const string Pair = "double.Hypot(R(x, 0), R(x, 1))";
    private const string Rest = "Math.Pow(R(x, 2), 2) + Math.Pow(R(x, 3), 2) + Math.Pow(R(x, 4), 2)";

    private static readonly double[] LineErrors = [Math.Sqrt(0.107 / 3 * 0.6), Math.Sqrt(0.107 / 3 * 0.1)];

    private static readonly string[] Spellings =
    [
        "S(x)",
        "Math.Sqrt(S(x) / t.Length)",
        "Stepwise(x, r => r * r)",
        "Math.Sqrt(Stepwise(x, r => r * r) / 5)",
        "Math.Log(Stepwise(x, r => r * r))",
        "3 * Math.Pow(S(x), 0.25) + 1",
        "t.Length / 2.0 * Math.Log(S(x) / t.Length)",
        "S(x) / 2 + t.Length * Math.Log(2 * Math.PI) / 2",
        "Sum(x, r => r * r / wide + Math.Log(wide))",
        "x[0] < -50 ? 1e10 : Math.Sqrt(S(x))",
        "Sum(x, r => Math.Pow(Math.Abs(r), two))",
        "Sum(x, r => narrow * Math.Abs(r) * Math.Abs(r))",
        "Sum(x, r => Huber(r, wide))",
        "Math.Pow(Math.Sqrt(S(x)), 2)",
        "MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(t.Length, i => R(x, i)).L2Norm()",
        "Math.Pow(MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(t.Length, i => R(x, i)).L2Norm(), 2)",
        "double.Hypot(double.Hypot(R(x, 0), R(x, 1)), double.Hypot(R(x, 2), double.Hypot(R(x, 3), R(x, 4))))",
        "-10 * Math.Log10(255 / S(x))",
        "-Math.Exp(-S(x) / 2)",
        "Math.Pow(S(x), 2)",
        "Sum(x, r => Math.Abs(r * r))",
        $"Math.Pow(Math.Min(wide, {Pair}), 2) + {Rest}",
        $"Enumerable.Range(0, t.Length / 4).Select(_ => {Pair}).ToArray().Sum(d => d * d) + {Rest}",
        $"Math.Pow(two > 1 ? {Pair} : 0, 2) + {Rest}",
        $"Math.Pow(Math.Sqrt(Math.Max(0, R(x, 0) * R(x, 0) + R(x, 1) * R(x, 1))), 2) + {Rest}",
    ];

    private static readonly string[] WithStandIn =
    [
        "t.Select((u, i) => Math.Pow(x[0] + x[1] * u, 2) - 2 * (x[0] + x[1] * u) * y[i] + y[i] * y[i]).Sum()",
    ];

    private static readonly string[] NoSquares =
    [
        "Sum(x, r => Huber(r, narrow))",
        "Sum(x, r => Math.Log(1 + r * r))",
        "Sum(x, r => Math.Sqrt(r * r + 0.01))",
        "Sum(x, r => r * r / (1 + r * r))",
        "Sum(x, r => Math.Min(r * r, 0.03))",
        "Sum(x, r => Math.Pow(Math.Abs(r), two - 0.5))",
        "Sum(x, r => Math.Pow(r, 4))",
        "Sum(x, r => Math.Pow(Math.Sqrt(Math.Log(1 + r * r)), 2))",
        "S(x) + 0.1 * Math.Abs(x[1])",
        "Stepwise(x, r => Huber(r, narrow))",
    ];

    private static readonly Lazy<Objectives> Lines = new(() =>
        new Objectives(
            "",
            [.. Spellings.Concat(WithStandIn).Concat(NoSquares).Select(value => (Data, $"return {value};"))]
        )
    );

    private static readonly Lazy<Objectives> LinesInLoopForm = new(() =>
        new Objectives(
            "",
            usesClosedForms: false,
            [.. Spellings.Concat(NoSquares).Select(value => (Data, $"return {value};"))]
        )
    );

    public static TheoryData<string> SumsOfSquares => [.. Spellings, .. WithStandIn];

    public static TheoryData<string> OtherLosses => [.. NoSquares];

    [Theory]
    [MemberData(nameof(SumsOfSquares))]
    public void A_line_has_the_textbook_errors_however_its_sum_of_squares_is_spelled(string value)
    {
        var found = Uncertainty.FromLeastSquares(Lines.Value[$"return {value};"], [1.04, 1.99], 5);
        Assert.True(found.IsReliable, found.Message);
        Near.Equal(LineErrors, found.StandardErrors, 1e-7);
        Assert.Equal(WithStandIn.Contains(value), found.Message.Contains("stand-in for JᵀJ"));
    }

    [Theory]
    [InlineData("S(x)")]
    [InlineData("Math.Sqrt(S(x) / t.Length)")]
    public void A_sum_and_its_root_are_told_apart_where_the_source_is_not_seen(string value)
    {
        IObjective fit = Lines.Value[$"return {value};"];
        Near.Equal(
            LineErrors,
            Uncertainty.FromLeastSquares(fit.ValueAndGradient, [1.04, 1.99], 5).StandardErrors,
            1e-6
        );
        Near.Equal(
            LineErrors,
            Uncertainty.FromLeastSquares(new FiniteDifferences(fit.Value), [1.04, 1.99], 5).StandardErrors,
            1e-4
        );
    }

    [Theory]
    [MemberData(nameof(OtherLosses))]
    public void Least_squares_declines_any_other_loss(string value)
    {
        var found = Uncertainty.FromLeastSquares(Lines.Value[$"return {value};"], [1.04, 1.99], 5);
        Assert.False(found.IsReliable);
        Assert.All(found.StandardErrors, error => Assert.Equal(double.NaN, error));
        Assert.Contains("not a sum of squares", found.Message);
    }

    [LongFact]
    public void The_loop_form_tells_squares_from_other_losses_as_a_closed_form_does()
    {
        Uncertainty Of(string value) =>
            Uncertainty.FromLeastSquares(LinesInLoopForm.Value[$"return {value};"], [1.04, 1.99], 5);
        Assert.All(
            Spellings,
            value =>
            {
                Near.Equal(LineErrors, Of(value).StandardErrors, 1e-7);
                Assert.DoesNotContain("stand-in", Of(value).Message);
            }
        );

        // These two are no fits at all, which only the outline of a closed form can tell from a square that is multiplied out.
        string[] losses = [.. NoSquares.Except(["Sum(x, r => Math.Pow(r, 4))", "S(x) + 0.1 * Math.Abs(x[1])"])];
        Assert.All(losses, value => Assert.Contains("not a sum of squares", Of(value).Message));
    }

    [Theory]
    [InlineData("Math.Pow(Complex.Abs(r), 2)")]
    [InlineData("0.5 * r.Magnitude * r.Magnitude")]
    [InlineData("(r * Complex.Conjugate(r)).Real")]
    public void A_complex_residual_counts_as_its_two_parts(string term)
    {
        IObjective fit = Objectives.Compile(
            "",
            $"double f = 0; for (int i = 0; i < 40; i++) {{ Complex r = x[0] / new Complex(1, x[1] * i) - 2 / new Complex(1, 0.3 * i) - 0.05 * new Complex(Math.Sin(i * i), Math.Cos(7 * i)); f += {term}; }} return f;"
        );
        static double[] Residuals(double[] x) =>
            [
                .. Enumerable
                    .Range(0, 40)
                    .Select(i =>
                        (x[0] / new System.Numerics.Complex(1, x[1] * i))
                        - (2 / new System.Numerics.Complex(1, 0.3 * i))
                        - (0.05 * new System.Numerics.Complex(Math.Sin(i * i), Math.Cos(7 * i)))
                    )
                    .SelectMany(r => new[] { r.Real, r.Imaginary }),
            ];
        double[] p = Solve(fit, [1, 1]);
        Near.Equal(ErrorsFromJacobian(Residuals, p), Uncertainty.FromLeastSquares(fit, p, 80).StandardErrors, 1e-6);
    }

    [Fact]
    public void A_recurrence_gets_the_errors_of_its_Jacobian()
    {
        IObjective fit = Objectives.Compile(
            "double[] y = [0.9, 0.2, 0.4, 0.05];",
            "double f = 0, a = 1; foreach (double v in y) { a *= Math.Pow(1 - x[0] / 20, 20); f += Math.Pow(a - v, 2); } return f;"
        );
        double[] k = Solve(fit, [1]);
        var found = Uncertainty.FromLeastSquares(fit, k, 4);
        Assert.Equal(0.43155147, k[0], 1e-7);
        Assert.Equal(0.142638, found.StandardErrors[0], 1e-6);
        Assert.Equal("The data determine every parameter.", found.Message);
        Assert.Contains("stand-in", Uncertainty.FromLeastSquares(fit.ValueAndGradient, k, 4).Message);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1e-6)]
    public void Classes_that_a_logit_separates_determine_nothing(double? tolerance)
    {
        IObjective fit = Objectives.Compile(
            "double[] t = [1, 2, 3, 4], y = [0, 0, 1, 1];",
            "return t.Zip(y, (u, v) => Special.Softplus((1 - 2 * v) * (x[0] + x[1] * u))).Sum();"
        );
        var found = Uncertainty.FromLikelihood(fit, Solve(fit, [0, 0], new() { GradientTolerance = tolerance }));
        Assert.Equal([0, 1], found.Undetermined);
        Assert.False(found.IsReliable);
    }

    [Fact]
    public void A_logit_is_undetermined_just_where_its_classes_can_be_separated()
    {
        Objectives logit = new(
            "",
            ("public double[][] Rows;", "return Rows.Sum(row => Special.Softplus(row.Zip(x, (a, b) => a * b).Sum()));")
        );
        Assert.All(
            Enumerable.Range(0, 60),
            seed =>
            {
                Random random = new(seed);
                double[] truth = random.Uniform(2 + (seed % 4));
                double[][] rows =
                [
                    .. Enumerable
                        .Range(0, 30)
                        .Select(_ => random.Uniform(truth.Length))
                        .Select(row => row.Plus(row.Dot(truth) > 0 ? -2 : 0, row)),
                ];
                bool isSeparable = seed % 2 == 0;
                IObjective fit = logit[0];
                fit.GetType()
                    .GetField("Rows")
                    .SetValue(fit, isSeparable ? rows : [.. rows, .. rows[..8].Select(row => row.Plus(-2, row))]);
                var found = Uncertainty.FromLikelihood(fit, Solve(fit, new double[truth.Length]));
                Assert.True(isSeparable ? found.Undetermined.Count == truth.Length : found.IsReliable, found.Message);
            }
        );
    }

    [Theory]
    [InlineData(6563, 0.05)]
    [InlineData(1e7, 1e-2)]
    [InlineData(0, 1e-7)]
    public void A_narrow_peak_has_the_same_errors_with_any_gradient(double centre, double width)
    {
        IObjective fit = Objectives.Compile(
            FormattableString.Invariant($"const double Centre = {centre:R}, Width = {width:R};"),
            "double f = 0; for (int i = -20; i <= 20; i++) f += Math.Pow(x[0] * Math.Exp(-Math.Pow((Centre + 0.2 * Width * i - x[1]) / x[2], 2)) - Math.Exp(-0.04 * i * i) - 0.002 * Math.Sin(i * i * i), 2); return f;"
        );
        double[] p = Solve(fit, [1, centre, width]);
        double[] expected = Uncertainty.FromLeastSquares(fit, p, 41).StandardErrors;
        Assert.All(
            [
                Uncertainty.FromLeastSquares(fit.ValueAndGradient, p, 41),
                Uncertainty.FromLeastSquares(new FiniteDifferences(fit.Value), p, 41),
            ],
            found =>
            {
                Assert.True(found.IsReliable, found.Message);
                Near.Equal([1, 1, 1], [.. found.StandardErrors.Zip(expected, (a, b) => a / b)], 2e-3);
            }
        );
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void A_rate_that_has_saturated_is_undetermined_and_the_level_keeps_its_error(bool isByHand, bool isBounded)
    {
        IObjective fit = Objectives.Compile(
            "double[] t = [10, 20, 30, 40], y = [5.2, 5.1, 4.9, 4.8];",
            "return t.Zip(y, (u, v) => Math.Pow(x[0] * (1 - Math.Exp(-x[1] * u)) - v, 2)).Sum();"
        );
        MinimizeOptions options = isBounded ? new() { LowerBounds = [0, 0], UpperBounds = [50, 50] } : new();
        double[] p = Solve(fit, [1, 5], options);
        Uncertainty found = isByHand
            ? Uncertainty.FromLeastSquares(fit.ValueAndGradient, p, 4, options)
            : Uncertainty.FromLeastSquares(fit, p, 4, options);
        Assert.Equal([1], found.Undetermined);
        Assert.Equal(0.0912871, found.StandardErrors[0], 1e-7);
        Assert.DoesNotContain("minimise first", found.Message);
    }

    /// <summary>These counts vary less than Poisson's, so the best dispersion is infinite, and its terms cancel on the way.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_parameter_that_only_noise_has_stopped_is_undetermined(bool isByHand)
    {
        IObjective fit = Objectives.Compile(
            "double[] y = [2, 3, 3, 4, 2, 3, 4, 3];",
            "double m = Math.Exp(x[0]), k = Math.Exp(x[1]); return -y.Sum(v => Special.LogGamma(v + k) - Special.LogGamma(k) + k * Math.Log(k / (k + m)) + v * Math.Log(m / (k + m)));"
        );
        double[] p = [Math.Log(3), 17.5];
        Uncertainty found = isByHand
            ? Uncertainty.FromLikelihood(fit.ValueAndGradient, p)
            : Uncertainty.FromLikelihood(fit, p);
        Assert.False(found.IsReliable);
        Assert.Equal(double.NaN, found.StandardErrors[1]);
        Assert.Equal(1 / Math.Sqrt(24), found.StandardErrors[0], 1e-5);
    }

    [Fact]
    public void A_kink_is_named_although_the_exact_Hessian_does_not_show_it()
    {
        IObjective fit = Objectives.Compile("", "return Math.Pow(x[0] - 1, 2) + 5 * Math.Abs(x[0]) + 2 * x[1] * x[1];");
        var found = Uncertainty.FromLikelihood(fit, [0, 0]);
        Assert.Equal("f has a kink here, or is too noisy, to have a curvature in x[0].", found.Message);
        Assert.Equal(0.5, found.StandardErrors[1], 1e-9);
    }

    [Fact]
    public void A_parameter_that_equal_bounds_fix_leaves_the_fit_reliable()
    {
        IObjective fit = Lines.Value["return S(x);"];
        MinimizeOptions options = new() { LowerBounds = [1, -9], UpperBounds = [1, 9] };
        double[] p = Solve(fit, [1, 0], options);
        var found = Uncertainty.FromLeastSquares(fit, p, 5, options);
        Assert.True(found.IsReliable, found.Message);
        Assert.Equal(Math.Sqrt(fit.Value(p) / 4 / 30), found.StandardErrors[1], 1e-12);
        Assert.Contains("Fixed by equal bounds: x[0].", found.Message);
    }

    [Fact]
    public void A_kink_at_the_minimum_is_named_and_gets_no_error()
    {
        static double Likelihood(ReadOnlySpan<double> x, Span<double> g)
        {
            (g[0], g[1]) = (Math.Sign(x[0] - 1), 4 * x[1]);
            return Math.Abs(x[0] - 1) + (2 * x[1] * x[1]);
        }

        var found = Uncertainty.FromLikelihood(Likelihood, [1, 0]);
        Assert.Contains("kink here, or is too noisy, to have a curvature in x[0]", found.Message);
        Assert.Equal(double.NaN, found.StandardErrors[0]);
        Assert.Equal(0.5, found.StandardErrors[1], 1e-9);
    }

    private static double[] Solve(IObjective fit, double[] start, MinimizeOptions options = null)
    {
        Minimizer.Minimize(fit, start, null, options);
        return start;
    }

    /// <summary>For two parameters.</summary>
    private static double[] ErrorsFromJacobian(Func<double[], double[]> residuals, double[] p)
    {
        double[] Column(double[] unit) =>
            [.. residuals(p.Plus(1e-6, unit)).Zip(residuals(p.Plus(-1e-6, unit)), (a, b) => (a - b) / 2e-6)];
        (double[] a, double[] b, double[] r) = (Column([1, 0]), Column([0, 1]), residuals(p));
        double factor = r.Dot(r) / (r.Length - 2) / ((a.Dot(a) * b.Dot(b)) - Math.Pow(a.Dot(b), 2));
        return [Math.Sqrt(factor * b.Dot(b)), Math.Sqrt(factor * a.Dot(a))];
    }
}
