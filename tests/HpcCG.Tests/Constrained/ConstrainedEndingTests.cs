using HpcCG.Methods;
using HpcCG.Workloads.Constrained;

namespace HpcCG.Tests.Constrained;

public class ConstrainedEndingTests
{
    [Fact]
    public void The_answer_and_its_multipliers_are_the_published_ones()
    {
        double[] x = Hs71.Start;

        MinimizeResult result = Minimizer.Minimize(new Hs71(25), x, Hs71.Bounds);

        Assert.True(result.Converged, result.Message);
        Near.Equal(Hs71.Answer, x, 1e-6);
        Assert.Equal(1, x[0]);
        Near.Equal([0.55229366, -0.16146857], result.Multipliers.ToArray(), 1e-6);
        Assert.Equal(new Hs71(25).Value(x), result.Value);
        Assert.InRange(result.Violation, 0, 1e-12);
        Assert.Empty(new OptimalityCheck(new Hs71(25), Hs71.Bounds).Faults(x, result.Multipliers));
    }

    [Fact]
    public void The_independent_check_finds_a_wrong_point_and_wrong_multipliers()
    {
        OptimalityCheck check = new(new Hs71(25), Hs71.Bounds);

        Assert.Contains("violation", check.Faults(Hs71.Start, [0.55, -0.16]).First());
        Assert.Contains(check.Faults(Hs71.Answer, [0.5, -0.16]), fault => fault.Contains("slope"));
        Assert.Contains(check.Faults(Hs71.Answer, [-0.55, -0.16]), fault => fault.Contains("multiplier"));
    }

    [Theory]
    [InlineData("circle", 0, 0, -1, -1)]
    [InlineData("circle", 1, 1, -1, -1)]
    [InlineData("redundant", 5, 5, 0, 1)]
    [InlineData("log", 30, 0.01, 2, 1)]
    [InlineData("unlimited", 0, 0, 1, 1)]
    [InlineData("pinched", 7, -2, 3, 3)]
    [InlineData("rounded", 0, 0, 1, 2)]
    public void An_awkward_problem_converges_to_its_answer(string name, double a, double b, double first, double second)
    {
        double[] x = [a, b];

        MinimizeResult result = Minimizer.Minimize(new Awkward(name), x);

        Assert.True(result.Converged, result.Message);
        Near.Equal([first, second], x, 1e-9);
        Assert.Empty(new OptimalityCheck(new Awkward(name), new()).Faults(x, result.Multipliers));
    }

    [Theory]
    [InlineData("saddle", -4)]
    [InlineData("outside", 1)]
    public void A_start_with_no_slope_is_left(string name, double least)
    {
        MinimizeResult result = Minimizer.Minimize(new Awkward(name), new double[2]);

        Assert.True(result.Converged, result.Message);
        Assert.Equal(least, result.Value, 1e-9);
    }

    [Fact]
    public void A_constraint_with_no_slope_at_the_answer_still_gives_that_point()
    {
        double[] x = [3, 3];

        MinimizeResult result = Minimizer.Minimize(new Awkward("squared"), x);

        Assert.True(result.Status is MinimizeStatus.Converged or MinimizeStatus.RoundingLimit, result.Message);
        Near.Equal([0, 2], x, 1e-6);
    }

    [Fact]
    public void Infeasible_names_the_worst_constraint_by_its_line()
    {
        string[] lines = File.ReadAllLines(Repository.PathOf("tests/HpcCG.Tests/Constrained/ConstrainedObjectives.cs"));
        int line = 1 + Array.FindIndex(lines, text => text.Contains("c.AtMost(x[0] / 4, 0.25)"));
        double[] x = [0, 0];

        MinimizeResult result = Minimizer.Minimize(new Awkward("conflict"), x);

        Assert.Equal(MinimizeStatus.Infeasible, result.Status);
        Assert.Contains(
            $"constraint 2, c.AtMost(x[0] / 4, 0.25) on line {line} of ConstrainedObjectives.cs",
            result.Message
        );
        Assert.Equal(2, x[0], 1e-6);
        Assert.Equal(0.25, result.Violation, 1e-6);
    }

    [Theory]
    [InlineData("disc", MinimizeStatus.Infeasible, "c.AtLeast(x[0], 3)")]
    [InlineData("ray", MinimizeStatus.Unbounded, "unbounded")]
    [InlineData("nan", MinimizeStatus.NonFiniteStart, "constraint 1, c.AtLeast(Math.Sqrt(x[0] - 10), 1)")]
    public void A_problem_with_no_answer_says_why(string name, MinimizeStatus status, string cause)
    {
        MinimizeResult result = Minimizer.Minimize(new Awkward(name), new[] { 0.5, 0.5 });

        Assert.Equal(status, result.Status);
        Assert.Contains(cause, result.Message);
    }

    [Fact]
    public void Bounds_that_rule_out_the_constraints_are_infeasible()
    {
        double[] x = Hs71.Start;

        MinimizeResult result = Minimizer.Minimize(new Hs71(25), x, Hs71.Bounds with { UpperBounds = [2, 2, 2, 2] });

        Assert.Equal(MinimizeStatus.Infeasible, result.Status);
        Near.Equal([2, 2, 2, 2], x, 1e-6);
    }

    [Theory]
    [InlineData(MinimizeStatus.IterationLimit)]
    [InlineData(MinimizeStatus.EvaluationLimit)]
    [InlineData(MinimizeStatus.Stopped)]
    public void A_limit_gives_the_best_point_so_far_with_its_own_figures(MinimizeStatus status)
    {
        OptimalityCheck check = new(new Hs71(25), Hs71.Bounds);
        double last = check.ViolationAt(Hs71.Start);
        for (int limit = 1; limit <= 6; limit++)
        {
            MinimizeOptions options = status switch
            {
                MinimizeStatus.IterationLimit => Hs71.Bounds with { MaxIterations = limit - 1 },
                MinimizeStatus.EvaluationLimit => Hs71.Bounds with { MaxEvaluations = limit },
                _ => Hs71.Bounds with { Callback = state => state.Iteration < limit },
            };
            double[] x = Hs71.Start;

            MinimizeResult result = Minimizer.Minimize(new Hs71(25), x, options);

            Assert.Equal(status, result.Status);
            Assert.InRange(
                status == MinimizeStatus.EvaluationLimit ? result.Evaluations : result.Iterations,
                limit - 1,
                limit
            );
            Assert.Equal((new Hs71(25).Value(x), check.ViolationAt(x)), (result.Value, result.Violation));
            Assert.InRange(result.Violation, 0, last);
            last = result.Violation;
        }
    }

    [Fact]
    public void The_clock_and_the_token_are_honoured()
    {
        Assert.Equal(
            MinimizeStatus.TimeLimit,
            Minimizer.Minimize(new Hs71(25), Hs71.Start, Hs71.Bounds with { TimeLimit = TimeSpan.Zero }).Status
        );
        Assert.Equal(
            MinimizeStatus.Cancelled,
            Minimizer
                .Minimize(new Hs71(25), Hs71.Start, Hs71.Bounds with { CancellationToken = new(canceled: true) })
                .Status
        );
    }

    [Theory]
    [InlineData(1e-3, MinimizeStatus.Converged)]
    [InlineData(0, MinimizeStatus.RoundingLimit)]
    public void A_tolerance_is_on_the_gradient_of_the_Lagrangian(double tolerance, MinimizeStatus status)
    {
        MinimizeResult result = Minimizer.Minimize(
            new Hs71(25.1),
            Hs71.Start,
            Hs71.Bounds with
            {
                GradientTolerance = tolerance,
            }
        );

        Assert.Equal(result.GradientNorm <= tolerance ? MinimizeStatus.Converged : status, result.Status);
        Assert.InRange(result.GradientNorm, 0, Math.Max(tolerance, 1e-12));
        Assert.InRange(result.Violation, 0, 1e-8);
    }

    [Fact]
    public void What_cannot_honour_constraints_refuses_them()
    {
        double[] x = Hs71.Start;
        string Refusal(Action solve) => Assert.Throws<ArgumentException>(solve).Message;

        Assert.Contains("constraints", Refusal(() => Minimizer.Minimize(new Hs71(25), x, new Lbfgs())));
        Assert.Contains("constraints", Refusal(() => Minimizer.Minimize(new Hs71ByHand(false), x, new DaiKou())));
        Assert.Contains(
            "Restart",
            Refusal(() => Minimizer.Minimize(new Hs71(25), x, new MinimizeOptions { Restart = RestartRule.Powell }))
        );
        Assert.Contains(
            "constraints",
            Refusal(() => Minimizer.MinimizeMany([new Hs71(25)], x, new MinimizeResult[1], method: new Bfgs()))
        );
        Assert.Contains("x[1]", Refusal(() => Minimizer.Minimize(new Hs71(25), new[] { 1, double.NaN, 1, 1 })));
        Assert.Equal(Hs71.Start, x);
    }

    [Fact]
    public void An_index_out_of_range_throws_as_the_method_does() =>
        Assert.Throws<IndexOutOfRangeException>(() => Minimizer.Minimize(new Hs71(25), new double[3]));

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void An_objective_by_hand_gives_constraints_and_is_only_evaluated_within_its_bounds(
        bool declares,
        bool givesSlopes
    )
    {
        Hs71ByHand objective = declares ? new DeclaredHs71(givesSlopes) : new Hs71ByHand(givesSlopes);
        double[] x = [-3, 9, 5, 1];

        MinimizeResult result = Minimizer.Minimize(objective, x, Hs71.Bounds);

        Assert.True(result.Converged, result.Message);
        Near.Equal(Hs71.Answer, x, 1e-6);
        Assert.All(objective.Points.SelectMany(point => point), value => Assert.InRange(value, 1, 5));
    }

    [Fact]
    public void Constraints_that_come_and_go_are_an_error_that_loses_nothing()
    {
        double[] x = [5];

        string message = Assert.Throws<InvalidOperationException>(() => Minimizer.Minimize(new Fickle(), x)).Message;

        Assert.Contains("must not depend on x", message);
        Assert.InRange(x[0], 1, 5);
    }

    [Theory]
    [InlineData(0, MinimizeStatus.Converged)]
    [InlineData(2, MinimizeStatus.Infeasible)]
    public void Where_no_factor_fits_a_method_that_needs_none_takes_over(double least, MinimizeStatus status)
    {
        const int n = 8000;
        double[] x = new Random(0).Uniform(n, 0, 1.0 / n);

        MinimizeResult result = Minimizer.Minimize(new Crowded(least), x);

        Assert.Equal(("augmented-lagrangian", status), (result.Method, result.Status));
        Near.Equal(Arrays.Filled(n, x.Average()), x, status == MinimizeStatus.Converged ? 1e-5 : 10);
        Assert.Equal(status == MinimizeStatus.Converged ? 0 : 0.5, result.Violation, 1e-4);
    }

    [Fact]
    public void So_it_does_for_many_variables_by_hand()
    {
        double[] x = new Random(0).Uniform(1000);

        MinimizeResult result = Minimizer.Minimize(
            new NearestByHand(3000),
            x,
            new MinimizeOptions { UpperBounds = [2, .. Arrays.Filled(999, 9)] }
        );

        Assert.True(result.Converged, result.Message);
        Near.Equal([2, .. Arrays.Filled(999, 2998.0 / 999)], x, 1e-6);
        Near.Equal(2 * (x[1] - 1), result.Multipliers[0], 1e-5);
    }

    private sealed class Fickle : IObjective, IConstrained
    {
        public double Value(ReadOnlySpan<double> x) => x[0] * x[0];

        public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
            x[0] * (gradient[0] = 2 * x[0]) / 2;

        public void Constrain(ReadOnlySpan<double> x, Constraints c)
        {
            if (x[0] < 1)
                c.AtLeast(x[0], 1);
        }
    }
}
