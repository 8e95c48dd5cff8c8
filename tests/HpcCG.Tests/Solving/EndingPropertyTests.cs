using HpcCG.Methods;
using HpcCG.Problems;

namespace HpcCG.Tests.Solving;

public class EndingPropertyTests
{
    private static readonly IMethod[] Methods =
    [
        null,
        null,
        null,
        new DaiKou(),
        new Nmls(),
        new Lbfgs(5),
        new Bfgs(),
        new DampedBfgs(),
        new Beale(),
        new MultiTerm(),
        new MemorylessBfgs(),
    ];
    private static readonly LineSearch[] Searches =
    [
        null,
        null,
        null,
        new ArmijoSearch(),
        new ExactSearch(),
        new WolfeSearch(c2: 0.9, strong: false, approximate: false),
    ];

    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    [InlineData(2000)]
    public void No_false_convergence_no_step_outside_the_bounds_and_no_result_above_the_start(int firstSeed)
    {
        MinimizeStatus[] endings = [.. Enumerable.Range(firstSeed, 1000).Select(Check)];
        Assert.InRange(endings.Count(status => status == MinimizeStatus.Converged), 300, 900);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(500)]
    public void A_convex_problem_in_a_box_always_converges(int n) =>
        Assert.All(
            Enumerable.Range(0, 60),
            seed =>
            {
                Random random = new(seed);
                IProblem problem = Catalog.Find(
                    new[] { "engval1", "tridia", "raydan1", "bdqrtic", "dixon3dq" }[seed % 5]
                );
                MinimizeResult result = Minimizer.Minimize(
                    problem,
                    random.Uniform(n, -2, 2),
                    seed % 3 == 0 ? new Lbfgs() : null,
                    WithBounds(new(), random, n)
                );
                Assert.True(result.Converged, $"{problem.Info.Id}: {result.Message}");
            }
        );

    private static T Pick<T>(Random random, IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private static MinimizeOptions WithBounds(MinimizeOptions options, Random random, int n)
    {
        double[] lower = random.Uniform(n, -1, 1);
        return options with
        {
            LowerBounds = [.. lower.Select(low => random.Next(4) == 0 ? double.NegativeInfinity : low)],
            UpperBounds =
            [
                .. lower.Select(low =>
                    Pick(random, [low, double.PositiveInfinity, low + random.NextDouble(), low + 3, low + 3])
                ),
            ],
        };
    }

    private static MinimizeStatus Check(int seed)
    {
        Random random = new(seed);
        IProblem problem = Pick(random, Catalog.All);
        int n = problem.Info.Sizes.Nearest(Pick(random, [4, 12, 36, 132]));
        MinimizeOptions options = new()
        {
            GradientTolerance = Pick<double?>(random, [null, null, 1e-3, 1e-8]),
            MaxIterations = Pick(random, [3, 300, 300]),
            MaxEvaluations = Pick(random, [random.Next(1, 40), 2000, 2000]),
            LineSearch = Pick(random, Searches),
            Accelerate = random.Next(8) == 0,
        };
        options = random.Next(2) == 0 ? WithBounds(options, random, n) : options;
        Spoiled spoiled = new(
            problem,
            random.Next(2) == 0 ? 1 : Math.Pow(10, random.Next(-12, 13)),
            random.Next(3) == 0 ? 0.1 : 0,
            options,
            random
        );
        double[] x = problem.Info.Start.Create(n).Plus(0.5, random.Uniform(n));
        double[] start = spoiled.Clamp(x);
        IMethod method = Pick(random, Methods);
        MinimizeResult result = spoiled.IsTransparent
            ? Minimizer.Minimize(problem, x, method, options)
            : Minimizer.Minimize(spoiled, x, method, options);

        string what = $"seed {seed}, {problem.Info.Id} by {result.Method}: {result.Message}";
        Assert.True(result.Iterations <= options.MaxIterations && result.Evaluations <= options.MaxEvaluations, what);
        if (result.Status != MinimizeStatus.NonFiniteStart)
        {
            double value = spoiled.TrueValue(x);
            double norm = spoiled.ProjectedNorm(x);
            double first = spoiled.ProjectedNorm(start);
            double noise = 1e-11 * (Math.Abs(value) + (spoiled.Scale * n));
            Assert.Equal(spoiled.Clamp(x), x);
            Assert.True(result.Value <= spoiled.TrueValue(start) + noise, what);

            // Far out, as on an unbounded problem, the order of a sum decides its value.
            Assert.True(
                Math.Abs(value - result.Value) <= noise + (1e-9 * Math.Abs(value)) || x.Max(Math.Abs) > 1e3,
                what
            );
            Assert.True(
                !result.Converged
                    || norm <= (options.GradientTolerance ?? Math.Max(1e-6, 1e-12 * first)) + (1e-13 * first),
                what
            );
        }

        return result.Status;
    }

    /// <summary>A scaled problem that sometimes returns NaN, and fails the test if it is evaluated outside its bounds.</summary>
    private sealed record Spoiled(
        IProblem Problem,
        double Scale,
        double ChanceOfNaN,
        MinimizeOptions Options,
        Random Random
    ) : IObjective
    {
        private readonly double[] lower = Options.LowerBounds;
        private readonly double[] upper = Options.UpperBounds;

        public bool IsTransparent => Scale == 1 && ChanceOfNaN == 0;

        public double[] Clamp(double[] x) =>
            lower is null ? [.. x] : [.. x.Select((v, i) => Math.Clamp(v, lower[i], upper[i]))];

        public double TrueValue(double[] x) => Scale * Problem.Value(x);

        public double ProjectedNorm(double[] x) =>
            Scale
            * Problem
                .GradientAt(x)
                .Select((g, i) => lower is not null && x[i] == (g > 0 ? lower[i] : upper[i]) ? 0 : Math.Abs(g))
                .Max();

        public double Value(ReadOnlySpan<double> x) => ValueAndGradient(x, new double[x.Length]);

        public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            Assert.True(x.SequenceEqual(Clamp(x.ToArray())), "evaluated outside the bounds");
            double value = Scale * Problem.ValueAndGradient(x, gradient);
            for (int i = 0; i < x.Length; i++)
                gradient[i] *= Random.NextDouble() < ChanceOfNaN / x.Length / 2 ? double.NaN : Scale;
            return Random.NextDouble() < ChanceOfNaN / 2 ? double.NaN : value;
        }
    }
}
