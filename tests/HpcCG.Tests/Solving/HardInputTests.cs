using HpcCG.Methods;
using HpcCG.Problems.Separable;
using HpcCG.Tests.Methods;

namespace HpcCG.Tests.Solving;

/// <summary>Inputs that break other minimisers: alone and in 400 copies, generated and written by hand.</summary>
[Trait("Category", "Kernels")]
public abstract class HardInputTests(int copies, bool byHand)
{
    public sealed class OneGenerated() : HardInputTests(1, false);

    public sealed class OneByHand() : HardInputTests(1, true);

    public sealed class ManyGenerated() : HardInputTests(400, false);

    public sealed class ManyByHand() : HardInputTests(400, true);

    [Fact]
    public void A_start_that_is_the_answer_takes_no_iterations()
    {
        (MinimizeResult result, _) = Solve(Hard.Square, 0);
        Assert.Equal((MinimizeStatus.Converged, 0, 1), (result.Status, result.Iterations, result.Evaluations));
    }

    [Fact]
    public void An_evaluation_limit_keeps_the_work() =>
        Assert.All(
            Enumerable.Range(1, 30),
            limit =>
            {
                double[] x = Rosenbrock.Start(copies);
                MinimizeResult result = Minimizer.Minimize(R(), x, new MinimizeOptions { MaxEvaluations = limit });
                Assert.True(
                    result.Status == MinimizeStatus.EvaluationLimit
                        ? result.Evaluations == limit
                        : result.Converged && result.Evaluations <= limit,
                    result.Message
                );
                Assert.InRange(result.Value, 0, 24.2000001 * copies);
                AssertDescribes(result, R(), x);
            }
        );

    [Fact]
    public void NaN_everywhere_is_a_bad_start()
    {
        (MinimizeResult result, double[] x) = Solve(Hard.AlwaysNaN, 2);
        Assert.Equal(MinimizeStatus.NonFiniteStart, result.Status);
        Assert.Contains("not finite", result.Message);
        Assert.All(x, v => Assert.Equal(2, v));
    }

    [Theory]
    [InlineData(Hard.BarrierNaN, 0.999, 0.5)]
    [InlineData(Hard.BarrierInfinity, 0.999, 0.5)]
    [InlineData(Hard.Cosh, 50, 0)]
    [InlineData(Hard.Cosh, 700, 0)]
    [InlineData(Hard.TinyValue, 0, 3)]
    [InlineData(Hard.HugeVariable, 0, 3e9)]
    [InlineData(Hard.NearlyLinear, 0, 100)]
    [InlineData(Hard.UntakenRoot, -3, -1)]
    public void It_converges_to_the_right_point(Hard kind, double start, double answer)
    {
        (MinimizeResult result, double[] x) = Solve(kind, start);
        Assert.True(result.Converged, result.Message);
        Near.Equal(Arrays.Filled(copies, answer), x, 2e-6, leastScale: 1);
    }

    [Theory]
    [InlineData(1e12, 0)]
    [InlineData(1, 1e9)]
    [InlineData(1e-30, 0)]
    public void The_scale_of_f_does_not_matter(double scale, double offset)
    {
        double[] x = Rosenbrock.Start(copies);
        MinimizeResult result = Minimizer.Minimize(R(scale, offset), x);
        Assert.True(result.Converged, result.Message);
        Near.Equal(Arrays.Filled(x.Length, 1), x, scale < 1 ? 1e-3 : 1e-5);
    }

    [Fact]
    public void Every_formula_survives_zero_over_zero() =>
        Assert.All(
            MethodTests.Formulas,
            formula =>
            {
                (MinimizeResult result, double[] x) = Solve(
                    Hard.NearlyLinear,
                    0,
                    formula,
                    new MinimizeOptions { LineSearch = new ArmijoSearch() }
                );
                Assert.True(result.Converged, $"{formula.Name}: {result.Message}");
                Near.Equal(100, x[0], 1e-7);
            }
        );

    [Theory]
    [InlineData(Hard.Linear, 0)]
    [InlineData(Hard.Concave, 1)]
    public void No_minimum_is_reported_promptly(Hard kind, double start)
    {
        (MinimizeResult result, double[] x) = Solve(kind, start);
        Assert.Equal(MinimizeStatus.Unbounded, result.Status);
        Assert.InRange(result.Evaluations, 1, 50);
        Assert.All(x, v => Assert.True(double.IsFinite(v)));
        AssertDescribes(result, Of(kind), x);
    }

    [Fact]
    public void A_tolerance_that_rounding_forbids_is_not_claimed()
    {
        double[] x = Arrays.Filled(copies == 1 ? 50 : 100_000, 1);
        MinimizeOptions options = new() { GradientTolerance = 1e-20 };
        MinimizeResult result = byHand
            ? Minimizer.Minimize(new Hager().ValueAndGradient, x, options)
            : Minimizer.Minimize(new Hager(), x, options);
        Assert.Equal(MinimizeStatus.RoundingLimit, result.Status);
        Assert.InRange(result.GradientNorm, 0, 1e-10);
        Assert.InRange(result.Evaluations, 1, 2500);
    }

    [Fact]
    public void A_kink_is_found()
    {
        (MinimizeResult result, double[] x) = Solve(Hard.Kink, 1.1);
        Assert.InRange(x.Max(Math.Abs), 0, 1e-6);
        Assert.InRange(result.Evaluations, 1, 5000);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_wrong_gradient_is_blamed(bool isWritten)
    {
        double[] x = Arrays.Filled(copies, 1);
        MinimizeResult result = Minimizer.Minimize(
            (p, g) =>
            {
                double f = 0;
                for (int i = 0; i < p.Length; i++)
                {
                    f += Math.Pow(p[i] - 10, 2);
                    if (isWritten)
                        g[i] = -2 * (p[i] - 10);
                }

                return f;
            },
            x
        );
        Assert.False(result.Converged);
        Assert.Contains(isWritten ? "gradient is probably wrong" : "element 0 of the gradient", result.Message);
        Assert.Equal(1, x[0]);
    }

    [Fact]
    public void NaN_does_not_leak_from_the_untaken_branch() =>
        Assert.All(Of(Hard.UntakenRoot).GradientAt(Arrays.Filled(copies, -3)), g => Assert.Equal(-4, g));

    [Fact]
    public void A_singular_derivative_does_no_harm()
    {
        double[] x = new double[2 * copies];
        MinimizeResult result = byHand
            ? Minimizer.Minimize(new SquaredRadius().ValueAndGradient, x)
            : Minimizer.Minimize(new SquaredRadius(), x);
        Assert.True(result.Converged, result.Message);
        Near.Equal([0.5, 0], x[..2], 1e-5);
    }

    [Theory]
    [InlineData(1.5, 1.5)]
    [InlineData(5, -5)]
    public void A_corner_is_reached_from_inside_the_box(double first, double second)
    {
        double[] x = [.. Enumerable.Range(0, 2 * copies).Select(i => i % 2 == 0 ? first : second)];
        MinimizeOptions box = new()
        {
            LowerBounds = Arrays.Filled(x.Length, 1),
            UpperBounds = Arrays.Filled(x.Length, 2),
        };
        double Watched(ReadOnlySpan<double> p, Span<double> g) =>
            p.ToArray().All(v => v is >= 1 and <= 2)
                ? Of(Hard.Square).ValueAndGradient(p, g)
                : throw new InvalidOperationException("outside");
        MinimizeResult result = byHand
            ? Minimizer.Minimize(Watched, x, box)
            : Minimizer.Minimize(Of(Hard.Square), x, box);
        Assert.True(result.Converged, result.Message);
        Assert.All(x, v => Assert.Equal(1, v));
    }

    [Fact]
    public void Solves_that_share_options_do_not_disturb_each_other()
    {
        MinimizeOptions options = new() { LineSearch = new WolfeSearch(), UpperBounds = Arrays.Filled(2 * copies, 5) };
        double[] Run()
        {
            double[] x = Rosenbrock.Start(copies);
            return [Minimizer.Minimize(R(), x, options).Evaluations, .. x];
        }

        double[] alone = Run();
        Parallel.For(0, 30, new ParallelOptions { MaxDegreeOfParallelism = 4 }, _ => Assert.Equal(alone, Run()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_exception_arrives_unchanged_and_loses_nothing(bool fromCallback)
    {
        InvalidTimeZoneException thrown = new();
        int calls = 0;
        bool Tick() => ++calls == 5 ? throw thrown : true;
        Solver solver = new(2 * copies, options: new MinimizeOptions { Callback = fromCallback ? _ => Tick() : null });
        double[] x = Rosenbrock.Start(copies);
        Assert.Same(
            thrown,
            Assert.Throws<InvalidTimeZoneException>(() =>
                solver.Minimize(R(hook: fromCallback ? null : () => Tick()), x)
            )
        );
        Assert.InRange(R().Value(x), 0, 20 * copies);
        AssertDescribes(solver.Result, R(), x);
        Assert.True(solver.Minimize(R(), x).Converged);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, int.MaxValue)]
    [InlineData(0, -1)]
    public void Data_that_does_not_fit_throws_what_Value_throws(int shortBy, int lastIndex)
    {
        Gathered objective = new(new double[copies - shortBy], [.. Enumerable.Repeat(0, 100), lastIndex]);
        double[] x = Arrays.Filled(copies, 1);
        Assert.Throws<IndexOutOfRangeException>(() =>
            byHand ? Minimizer.Minimize(objective.ValueAndGradient, x) : Minimizer.Minimize(objective, x)
        );
        Assert.All(x, v => Assert.Equal(1, v));
    }

    [Fact]
    public void Nonsense_arguments_are_named_before_any_work()
    {
        IObjective untouchable = R(hook: () => Assert.Fail("evaluated"));
        void Refused(string name, Func<object> action) =>
            Assert.Equal(name, Assert.ThrowsAny<ArgumentException>(action).ParamName);
        void RefusedOptions(string name, MinimizeOptions options) =>
            Refused(name, () => Minimizer.Minimize(untouchable, Rosenbrock.Start(copies), options));

        Refused("x", () => Minimizer.Minimize(untouchable, []));
        Refused("x", () => Minimizer.Minimize(untouchable, [.. Rosenbrock.Start(copies), 0, double.NaN]));
        Refused("objective", () => Minimizer.Minimize<IObjective>(null, [1.0]));
        Refused("c1", () => new WolfeSearch(c1: 0.5, c2: 0.5));
        Refused("t", () => new Nmls(t: -1));
        RefusedOptions("GradientTolerance", new() { GradientTolerance = -1 });
        RefusedOptions("GradientTolerance", new() { GradientTolerance = double.NaN });
        RefusedOptions("MaxEvaluations", new() { MaxEvaluations = 0 });
        RefusedOptions("UpperBounds", new() { UpperBounds = [1] });
        RefusedOptions(
            "LowerBounds",
            new() { LowerBounds = Arrays.Filled(2 * copies, 1), UpperBounds = new double[2 * copies] }
        );
    }

    private static void AssertDescribes(MinimizeResult result, IObjective objective, double[] x)
    {
        Near.Equal(objective.Value(x), result.Value, 1e-10, scale: 1e-6 + Math.Abs(result.Value));
        Near.Equal(
            objective.GradientAt(x).Max(Math.Abs),
            result.GradientNorm,
            1e-10,
            "gradient norm",
            1 + result.GradientNorm
        );
    }

    private IObjective Of(Hard kind) => byHand ? new CopiesByHand(kind) : new Copies(kind);

    private IObjective R(double scale = 1, double offset = 0, Action hook = null) =>
        byHand ? new RosenbrockByHand(scale, offset, hook) : new Rosenbrock(scale, offset, hook);

    private (MinimizeResult Result, double[] X) Solve(
        Hard kind,
        double start,
        IMethod method = null,
        MinimizeOptions options = null
    )
    {
        double[] x = Arrays.Filled(copies, start);
        return (Minimizer.Minimize(Of(kind), x, method, options), x);
    }
}
