using HpcCG.Problems;
using HpcCG.Solving;

namespace HpcCG.Tests.Searches;

public class SearchTests
{
    [Theory]
    [InlineData(1e-4, 0.05, true)]
    [InlineData(0.001, 0.5, true)]
    [InlineData(0.01, 0.9, false)]
    public void A_Wolfe_step_meets_both_conditions(double c1, double c2, bool strong) =>
        Assert.All(
            [false, true],
            approximate =>
                CheckSteps(
                    new WolfeSearch(c1, c2, strong, approximate),
                    (line, p) =>
                        p.Value <= line.Origin.Value + (c1 * p.Step * line.Origin.Slope)
                        && p.Slope >= c2 * line.Origin.Slope
                        && (!strong || p.Slope <= -c2 * line.Origin.Slope)
                )
        );

    [Fact]
    public void An_exact_step_is_flat() =>
        CheckSteps(
            new ExactSearch(),
            (line, p) => p.Value < line.Origin.Value && Math.Abs(p.Slope) <= -1e-6 * line.Origin.Slope
        );

    [Fact]
    public void A_backtracking_step_is_the_first_that_falls_enough()
    {
        CheckBacktracking(new ArmijoSearch(0.1), (line, step) => -0.1 * step * line.Origin.Slope);
        CheckBacktracking(new GradientArmijoSearch(0.01), (line, step) => 0.01 * step * line.GradientNormSquared);
        CheckBacktracking(
            new GrippoLucidiSearch(0.25, 0.02),
            (line, step) => 0.02 * step * step * line.DirectionNormSquared
        );
    }

    [Fact]
    public void Only_the_approximate_conditions_accept_a_step_whose_fall_rounding_hides()
    {
        FunctionLine line = new(t => (t == 0 ? 1e20 : 1e20 + 16384, 2 * (t - 1)), noise: 1e5);
        Assert.True(double.IsNaN(new WolfeSearch(approximate: false).Search(line, 0.1)));
        Near.Equal(1, new WolfeSearch().Search(line, 0.1), 0.4);
    }

    [Fact]
    public void Backtracking_takes_one_gradient_an_iteration_and_a_users_own_search_is_obeyed()
    {
        Counting objective = new(Catalog.Find("ext-rosenbrock"));
        MinimizeResult result = Minimizer.Minimize(
            objective,
            [-1.2, 1],
            Preset.NmlsArmijo with
            {
                Options = Preset.NmlsArmijo.Options with { MaxIterations = 20 },
            }
        );
        Assert.Equal((21, result.Evaluations - 1), (objective.Gradients, objective.Values));

        double[] x = [8];
        Minimizer.Minimize(
            Catalog.Find("sphere"),
            x,
            new HpcCG.Methods.FletcherReeves(),
            new() { LineSearch = new QuarterStep(), MaxIterations = 1 }
        );
        Assert.Equal([4], x);
    }

    [Fact]
    public void The_first_minimum_of_a_polynomial_is_found() =>
        Assert.All(
            Enumerable.Range(0, 300),
            seed =>
            {
                Random random = new(seed);
                double[] c = [0, -random.NextDouble(), .. random.Uniform(seed % 6), 0.1 + random.NextDouble()];
                double t = FirstSteps.MinimizePolynomial(c[1], c);
                Assert.InRange(c.Select((a, k) => a * Math.Pow(t, k)).Sum(), double.MinValue, 0);
                Near.Equal(
                    0,
                    c.Select((a, k) => k * a * Math.Pow(t, k - 1)).Sum(),
                    1e-9,
                    "slope",
                    Math.Pow(1 + t, c.Length)
                );
            }
        );

    private static void CheckBacktracking(BacktrackingSearch search, Func<Line, double, double> fall) =>
        CheckSteps(
            search,
            (line, p) =>
                p.Value <= line.Origin.Value - fall(line, p.Step)
                && (
                    p.Step == 1
                    || !(line.ValueAt(p.Step / search.Rho) <= line.Origin.Value - fall(line, p.Step / search.Rho))
                )
        );

    private static void CheckSteps(LineSearch search, Func<Line, LinePoint, bool> holds) =>
        Assert.All(
            Catalog.All.Where(p => !p.Info.IsUnbounded),
            problem =>
            {
                Random random = new(problem.Info.Id.Length);
                double[] x = random.Uniform(problem.Info.Sizes.Nearest(12), 0.2, 0.9);
                double[] d = [.. problem.GradientAt(x).Select(g => -g * (0.5 + random.NextDouble()))];
                FunctionLine line = new(
                    t => (problem.Value(x.Plus(t, d)), problem.GradientAt(x.Plus(t, d)).Dot(d)),
                    dd: d.Dot(d),
                    gg: problem.GradientAt(x).Dot(problem.GradientAt(x))
                );
                double step = search.Search(
                    line,
                    search is BacktrackingSearch ? 1 : Math.Pow(10, random.Next(-6, 0)) / Math.Sqrt(d.Dot(d)) * 100
                );
                Assert.True(
                    step > 0 && holds(line, line.At(step)),
                    $"{problem.Info.Id}: {line.Origin} to {line.At(step)}"
                );
            }
        );

    private sealed class FunctionLine : Line
    {
        private readonly Func<double, (double Value, double Slope)> function;

        public FunctionLine(Func<double, (double, double)> function, double noise = 0, double dd = 1, double gg = 1)
        {
            this.function = function;
            ValueNoise = noise;
            DirectionNormSquared = dd;
            GradientNormSquared = gg;
            Origin = At(0);
        }

        public override LinePoint At(double step) =>
            function(step) is var (value, slope) && double.IsFinite(value + slope)
                ? new(step, value, slope)
                : new(step, double.NaN, double.NaN);
    }

    private sealed class QuarterStep : LineSearch
    {
        public override double Search(Line line, double firstStep) => 0.25;
    }

    private sealed class Counting(IObjective inner) : IObjective
    {
        public int Values { get; private set; }

        public int Gradients { get; private set; }

        public double Value(ReadOnlySpan<double> x)
        {
            Values++;
            return inner.Value(x);
        }

        public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            Gradients++;
            return inner.ValueAndGradient(x, gradient);
        }
    }
}
