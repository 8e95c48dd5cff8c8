using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Evaluation;
using HpcCG.Harness;
using HpcCG.Methods;
using HpcCG.Problems;
using HpcCG.Samples;
using HpcCG.Solving;

namespace HpcCG.Tests.Methods;

public class MethodTests
{
    private static readonly Registry Registry = new();

    public static IMethod[] Formulas { get; } =
    [.. Registry.Methods.Select(m => Registry.Method(m.Name)).OfType<IFormula>()];

    public static TheoryData<string> FormulaNames => [.. Formulas.Select(formula => formula.Name)];

    public static TheoryData<string> MethodNames => [.. Registry.Methods.Select(m => m.Name)];

    [Theory]
    [MemberData(nameof(FormulaNames))]
    public void A_fused_formula_gives_the_direction_of_its_plain_definition(string name) =>
        Assert.All(
            RandomSteps(),
            k => Near.Equal(Plain(Registry.Method(name), k).ToArray(), Fused(Registry.Method(name), k).ToArray(), 1e-9)
        );

    [Theory]
    [InlineData("tt-prp")]
    [InlineData("tt-hs")]
    [InlineData("tt-ls")]
    public void A_three_term_direction_has_the_slope_of_steepest_descent(string name) =>
        Assert.All(
            RandomSteps(),
            k => Near.Equal(-Vec.NormSquared(k.G), Vec.Dot(k.G, Fused(Registry.Method(name), k)), 1e-9)
        );

    [Fact]
    public void Nmls_is_at_least_as_steep_as_steepest_descent() =>
        Assert.All(
            RandomSteps(),
            k => Assert.True(Vec.Dot(k.G, Fused(new Nmls(), k)) <= -Vec.NormSquared(k.G) * (1 - 1e-9))
        );

    [Fact]
    public void Under_an_exact_search_gh_is_hs_and_nmls_is_ls()
    {
        Step[] exact =
        [
            .. RandomSteps().Select(k => k with { G = k.G - (Vec.Dot(k.G, k.D) / Vec.NormSquared(k.D) * k.D) }),
        ];
        Assert.All(
            exact,
            k => Near.Equal(Fused(new HestenesStiefel(), k).ToArray(), Fused(new AlNaemi(), k).ToArray(), 1e-9)
        );
        Assert.All(
            exact.Where(k => Vec.Dot(k.G, k.Y) > 0),
            k => Near.Equal(Fused(new LiuStorey(), k).ToArray(), Fused(new Nmls(), k).ToArray(), 1e-9)
        );
    }

    [Fact]
    public void A_formula_keeps_its_default_parameters_and_asks_only_for_what_it_uses()
    {
        Step k = RandomSteps().First();
        Assert.Equal(new DaiLiao(0.1).Beta(k), new DaiLiao().Beta(k));
        Assert.NotEqual(new DaiLiao(0).Beta(k), new DaiLiao().Beta(k));
        Assert.Equal(
            [FormulaNeeds.Nothing, FormulaNeeds.GY, FormulaNeeds.GYAndYY],
            new IFormula[] { new DaiYuan(), new HestenesStiefel(), new DaiKou() }.Select(f => f.Needs)
        );
    }

    [Theory]
    [MemberData(nameof(FormulaNames))]
    public void A_solve_steps_along_the_direction_that_the_formula_defines(string name)
    {
        IProblem problem = Catalog.Find("engval1");
        IMethod formula = Registry.Method(name);
        List<(double[] X, double Alpha)> path = [(problem.Info.Start.Probe().Create(100), 0)];
        bool Record(IterationState state)
        {
            path.Add((state.X.ToArray(), state.StepLength));
            return state.Iteration < 2;
        }

        MinimizeOptions options = new()
        {
            Callback = Record,
            Restart = RestartRule.None,
            LineSearch = new WolfeSearch(c2: 0.9),
            FirstStep = FirstStep.InverseGradientNorm,
        };
        Assert.Equal(0, Minimizer.Minimize(problem, [.. path[0].X], formula, options).Resets);
        Vec before = new(problem.GradientAt(path[0].X));
        Step k = new()
        {
            G = new(problem.GradientAt(path[1].X)),
            PreviousG = before,
            D = -before,
            Alpha = path[1].Alpha,
            F = problem.Value(path[1].X),
            PreviousF = problem.Value(path[0].X),
        };
        Near.Equal(path[1].X.Plus(path[2].Alpha, Plain(formula, k).ToArray()), path[2].X, 1e-9);
    }

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void Every_method_combines_with_every_search_and_restart_rule(string name)
    {
        IProblem problem = Catalog.Find("raydan2");
        foreach (
            (string search, RestartRule rule) in Registry.LineSearches.SelectMany(s =>
                Enum.GetValues<RestartRule>().Select(rule => (s.Name, rule))
            )
        )
        {
            MinimizeOptions options = new()
            {
                LineSearch = Registry.LineSearch(search),
                Restart = rule,
                GradientTolerance = 1e-5,
                Accelerate = rule == RestartRule.EveryN,
            };
            MinimizeResult result = Minimizer.Minimize(
                problem,
                problem.Info.Start.Probe().Create(10),
                Registry.Method(name),
                options
            );
            Assert.True(result.Converged, $"{search}, {rule}: {result.Message}");
        }
    }

    [Theory]
    [InlineData("prp")]
    [InlineData("beale")]
    [InlineData("bfgs")]
    [InlineData("lbfgs:memory=3")]
    [InlineData("multi-term:r=1,beta=hs")]
    public void With_exact_searches_on_a_quadratic_it_takes_the_published_187_iterations(string name)
    {
        MinimizeOptions options = new()
        {
            LineSearch = new ExactSearch(),
            Norm = NormKind.Euclidean,
            GradientTolerance = 1e-6,
            Restart = RestartRule.None,
        };
        int iterations = Minimizer
            .Minimize(Catalog.Find("quadratic-qf1"), Arrays.Filled(1000, 1), Registry.Method(name), options)
            .Iterations;

        // In exact arithmetic all five are one method. The figure was published for PRP.
        Assert.InRange(iterations, name == "prp" ? 187 : 184, name == "prp" ? 187 : 190);
    }

    [Fact]
    public void Nmls_reproduces_the_rows_of_its_table_that_do_not_hang_on_rounding()
    {
        int[] whole = [8, 11, 12, 14, 16, 18, 20, 32, 35, 37, 38, 46, 49, 51, 53];
        string[][] rows =
        [
            .. Repository
                .Rows("src/HpcCG.Harness/Data/nmls-armijo.csv")
                .Where(row =>
                    row[4] == "NMLS"
                    && (
                        whole.Any(k => row[0] == $"F{k}")
                        || (row[0], row[2]) is ("F9", "50") or ("F25", "10") or ("F55", "500")
                        || (row[0], row[3]) is ("F19", "-5;5")
                    )
                ),
        ];
        Assert.Equal(34, rows.Length);
        Assert.All(
            rows,
            row =>
            {
                IProblem problem = Catalog.Find(row[1]);
                MinimizeResult result = Minimizer.Minimize(
                    problem,
                    Starts.Create(problem, row[3], (int)Repository.Number(row[2])),
                    Preset.NmlsArmijo
                );
                Assert.Equal($"{row[5]} {row[6]}", $"{result.Iterations} {result.Evaluations - 1}");
            }
        );
    }

    [Fact]
    public unsafe void Damped_BFGS_stays_positive_definite_where_curvature_is_negative()
    {
        int negativeSteps = 0;
        foreach (int seed in Enumerable.Range(0, 40))
        {
            IProblem problem = Catalog.Find("cosine");
            SolveContext context = new();
            double[] x = new Random(seed).Uniform(9, -1, 1);
            MinimizeOptions options = new() { LineSearch = new ArmijoSearch(), MaxIterations = 12 };
            BfgsStrategy strategy = new(context, "test", options, new Damping(0.9, 9, 1e-4));
            SolveLoop run = new(context, new HpcCG.Directions.MethodChoice(strategy), x.Length, options);
            context.Objective.Bind(problem);
            fixed (double* start = x)
            {
                context.Load(start, x.Length, options, mayBorrow: false);
            }

            for (run.Start(); run.Status == MinimizeStatus.Running; x = context.Engine.ViewPoint().ToArray())
            {
                run.Iterate();
                context.Engine.MoveToAcceptedPoint();
                double[] next = context.Engine.ViewPoint().ToArray();
                negativeSteps +=
                    next.Plus(-1, x).Dot(problem.GradientAt(next).Plus(-1, problem.GradientAt(x))) <= 0 ? 1 : 0;
                Assert.True(IsPositiveDefinite(strategy.Matrix, x.Length));
            }

            Assert.Equal(0, run.Result.Resets);
        }

        Assert.InRange(negativeSteps, 20, int.MaxValue);
    }

    [Fact]
    public void What_a_method_cannot_do_it_refuses_at_once()
    {
        Assert.Matches(
            "80.0 GB.*'lbfgs'",
            Assert.Throws<ArgumentException>(() => new Solver(100_000, new Bfgs())).Message
        );
        Assert.Contains(
            "bounds",
            Assert.Throws<ArgumentException>(() => new Solver(1, new CgBfgs(), new() { LowerBounds = [0] })).Message
        );
    }

    [Fact]
    public void Restarts_follow_their_rule()
    {
        MinimizeResult Solve(RestartRule rule) =>
            Minimizer.Minimize(
                Catalog.Find("gen-rosenbrock"),
                new double[4],
                new PolakRibiere(),
                new() { Restart = rule, MaxIterations = 13 }
            );
        Assert.Equal((0, 3), (Solve(RestartRule.None).Restarts, Solve(RestartRule.EveryN).Restarts));
        Assert.InRange(Solve(RestartRule.Powell).Restarts, 1, 12);
    }

    [Fact]
    public void The_arm_tracks_its_curve_with_no_jump_in_a_joint()
    {
        (double Shoulder, double Elbow, double Error)[] poses = [.. RobotArm.Track()];
        Assert.Equal(200, poses.Length);
        Assert.InRange(poses.Max(pose => pose.Error), 0, 3.5e-5);
        Assert.InRange(
            poses
                .Zip(poses[1..], (a, b) => Math.Max(Math.Abs(a.Shoulder - b.Shoulder), Math.Abs(a.Elbow - b.Elbow)))
                .Max(),
            0,
            0.03
        );
    }

    private static IEnumerable<Step> RandomSteps() =>
        Enumerable
            .Range(0, 200)
            .Select(seed =>
            {
                Random random = new(seed);
                Vec previous = new(random.Uniform(7));
                Vec d = new(random.Uniform(7));
                return new Step
                {
                    G = new(random.Uniform(7)),
                    PreviousG = previous,
                    D = Vec.Dot(previous, d) < 0 ? d : -d,
                    Alpha = 0.1 + random.NextDouble(),
                    F = 1,
                    PreviousF = 1.5,
                    Iteration = 2,
                };
            });

    private static Vec Plain(IMethod formula, Step k) =>
        (formula.GetType().GetMethod("Beta") ?? formula.GetType().GetMethod("Direction")).Invoke(formula, [k]) switch
        {
            double beta => -k.G + (beta * k.D),
            var direction => (Vec)direction,
        };

    /// <summary>A product that the formula did not ask for is NaN.</summary>
    private static Vec Fused(IMethod method, Step k)
    {
        var formula = (IFormula)method;
        Coefficients c = formula.Combine(
            new StepProducts
            {
                GG = Vec.Dot(k.G, k.G),
                GY = formula.Needs >= FormulaNeeds.GY ? Vec.Dot(k.G, k.Y) : double.NaN,
                YY = formula.Needs == FormulaNeeds.GYAndYY ? Vec.Dot(k.Y, k.Y) : double.NaN,
                GD = Vec.Dot(k.G, k.D),
                PP = Vec.Dot(k.PreviousG, k.PreviousG),
                PD = Vec.Dot(k.PreviousG, k.D),
                DD = Vec.Dot(k.D, k.D),
                Alpha = k.Alpha,
                F = k.F,
                PreviousF = k.PreviousF,
            }
        );
        return (c.G * k.G) + (c.PreviousG * k.PreviousG) + (c.D * k.D) + (c.Y * k.Y);
    }

    private static bool IsPositiveDefinite(InverseHessian matrix, int n)
    {
        double[][] rows =
        [
            .. Enumerable.Range(0, n).Select(i => Enumerable.Range(0, n).Select(j => matrix[i, j]).ToArray()),
        ];
        for (int k = 0; k < n; k++)
        {
            for (int i = k + 1; i < n; i++)
                rows[i] = rows[i].Plus(-rows[i][k] / rows[k][k], rows[k]);
        }

        return Enumerable.Range(0, n).All(k => rows[k][k] > 0);
    }
}
