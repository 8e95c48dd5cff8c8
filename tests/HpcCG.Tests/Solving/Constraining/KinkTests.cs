using HpcCG.Methods;

namespace HpcCG.Tests.Solving.Constraining;

public partial class KinkTests
{
    [Fact]
    public void Absolute_errors_of_a_line_through_the_origin() =>
        Check(new ThroughOriginObjective([1, 3, 7], [2, 5, 9]), [0], [9.0 / 7]);

    [Fact]
    public void The_greatest_distance_to_three_points() =>
        Check(new FarthestObjective([0, 4, 1], [0, 0, 3]), [1, 1], [2, 1]);

    [Fact]
    public void The_greatest_error_of_a_quadratic() =>
        Assert.Equal(2, Check(new WorstErrorObjective([0, 1, 8, 27, 64]), [1, 1, 1], [2, -9, 6]).Value, 1e-9);

    [Fact]
    public void The_same_spelt_as_comparisons() =>
        Check(new WorstByComparisonObjective([0, 1, 8, 27, 64]), [1, 1, 1], [2, -9, 6]);

    [Fact]
    public void Absolute_errors_of_a_quadratic() =>
        Assert.Equal(
            20,
            Check(new AbsoluteErrorsObjective([1, 2, 5, 30, 17, 26, 37]), [1, 1, 1], [1, 0, 1]).Value,
            1e-9
        );

    /// <summary>Each variable is a quantile of its own row, whose 21 values are those of 0 to 20, and a multiple of them.</summary>
    [Theory]
    [InlineData(0.9, 18)]
    [InlineData(0.25, 5)]
    public void The_loss_of_a_quantile_spelt_as_a_comparison(double share, double quantile) =>
        Check(new QuantilesObjective(share), new double[3], [quantile, 2 * quantile, 3 * quantile]);

    [Fact]
    public void A_lasso_gets_its_zeros_and_meets_its_own_conditions()
    {
        const double penalty = 0.05;
        Random random = new(0);
        double[][] rows = [.. Enumerable.Range(0, 300).Select(_ => random.Uniform(500))];
        double[] truth = [.. Enumerable.Range(0, 500).Select(j => j % 50 == 0 ? 1 + random.NextDouble() : 0)];
        double[] y = [.. rows.Select(row => row.Dot(truth) + (0.1 * (random.NextDouble() - 0.5)))];
        double[] w = new double[500];

        MinimizeResult result = Minimizer.Minimize(new LassoObjective(rows, y, Arrays.Filled(500, penalty)), w);

        Assert.True(result.Converged, result.Message);
        Assert.Equal(truth.Select(Math.Sign), w.Select(Math.Sign));
        double[] slopes = new LassoObjective(rows, y, new double[500]).GradientAt(w);
        Assert.All(
            w.Zip(slopes),
            pair =>
                Assert.InRange(
                    Math.Abs(pair.Second + (penalty * Math.Sign(pair.First))),
                    0,
                    pair.First == 0 ? penalty : 1e-10
                )
        );
    }

    [Fact]
    public void A_weight_of_zero_leaves_its_variable_free() =>
        Check(
            new LassoObjective(
                [
                    [1, 0, 0],
                    [0, 1, 0],
                    [0, 0, 1],
                ],
                [3, 0.2, -2],
                [0, 0.5, 0.5]
            ),
            [1, 1, 1],
            [3, 0, -0.5]
        );

    [Fact]
    public void Total_variation_gives_level_stretches()
    {
        double[] noisy = [.. new Random(0).Uniform(400, -0.2, 0.2).Select((noise, i) => noise + (i < 200 ? 0 : 3))];
        double[] x = [.. noisy];

        MinimizeResult result = Minimizer.Minimize(new VariationObjective(noisy, 10), x);

        Assert.True(result.Converged, result.Message);
        Assert.InRange(x.Select(value => Math.Round(value, 9)).Distinct().Count(), 2, 10);

        // At the minimum, the sum of the changes so far is within the weight, and equals it at each jump.
        double sum = 0;
        for (int i = 0; i < x.Length - 1; i++)
        {
            sum += x[i] - noisy[i];
            double jump = x[i + 1] - x[i];
            Assert.Equal(Math.Abs(jump) > 1e-9 ? 10 * Math.Sign(jump) : Math.Clamp(sum, -10, 10), sum, 1e-9);
        }

        Assert.Equal(noisy.Sum(), x.Sum(), 1e-9);
    }

    [Fact]
    public void A_negative_weight_leaves_the_first_method_its_ending()
    {
        IObjective objective = new LassoObjective(
            [
                [1, 0],
                [0, 1],
            ],
            [0.1, 2],
            [1, -0.2]
        );
        double[] x = [1, 1];

        MinimizeResult result = Minimizer.Minimize(objective, x);

        Assert.NotEqual(MinimizeStatus.Unbounded, result.Status);
        Assert.Equal(objective.Value(x), result.Value, 1e-12);
        Assert.InRange(result.Value, objective.Value([0, 2.4]) - 1e-12, objective.Value([1, 1]));
        Assert.True(!result.Converged || Math.Abs(x[1] - 2.4) < 1e-6, result.Message);
    }

    [Fact]
    public void A_named_method_is_left_alone() =>
        Assert.Equal(
            "bfgs",
            Minimizer.Minimize(new ThroughOriginObjective([1, 3, 7], [2, 5, 9]), new double[1], new Bfgs()).Method
        );

    [Fact]
    public void Steps_and_limits_go_on_through_the_change_of_method()
    {
        IObjective objective = new WorstErrorObjective([0, 1, 8, 27, 64]);
        MinimizeResult whole = Minimizer.Minimize(objective, new double[] { 1, 1, 1 });
        Solver solver = new(3);
        solver.Start(objective, [1, 1, 1]);
        while (solver.Step()) { }

        Assert.Equal(whole.Message, solver.Result.Message);
        for (int limit = whole.Evaluations - 8; limit < whole.Evaluations; limit++)
        {
            double[] x = [1, 1, 1];
            MinimizeResult cut = Minimizer.Minimize(objective, x, new MinimizeOptions { MaxEvaluations = limit });
            Assert.Equal((MinimizeStatus.EvaluationLimit, limit), (cut.Status, cut.Evaluations));
            Assert.Equal(objective.Value(x), cut.Value, 1e-12);
        }
    }

    [Fact]
    public void A_kink_on_the_lesser_side_of_a_constraint_gets_a_slack_too()
    {
        double[] x = [5, 5, 5];

        MinimizeResult result = Minimizer.Minimize(new InBall(), x);

        Assert.True(result.Converged, result.Message);
        Near.Equal([0.75, 0, -0.25], x, 1e-12);
        Assert.Equal((0, 1), (x[1], result.Multipliers.Count));
        Assert.Equal(-2.5, result.Multipliers[0], 1e-9);
    }

    [Objective]
    internal static double ThroughOrigin(double[] b, double[] t, double[] y) =>
        t.Zip(y, (u, v) => Math.Abs((b[0] * u) - v)).Sum();

    [Objective]
    internal static double Farthest(ReadOnlySpan<double> p, double[] x, double[] y)
    {
        double farthest = double.NegativeInfinity;
        for (int i = 0; i < x.Length; i++)
            farthest = Math.Max(farthest, double.Hypot(p[0] - x[i], p[1] - y[i]));
        return farthest;
    }

    [Objective]
    internal static double WorstError(double[] p, double[] y) =>
        y.Select((value, t) => Math.Abs(Quadratic(p, t) - value)).Max();

    [Objective]
    internal static double WorstByComparison(ReadOnlySpan<double> p, double[] y)
    {
        double worst = 0;
        for (int t = 0; t < y.Length; t++)
        {
            double error = Quadratic(p, t) - y[t];
            if (error < 0)
                error = -error;
            if (error > worst)
                worst = error;
        }

        return worst;
    }

    [Objective]
    internal static double AbsoluteErrors(double[] p, double[] y) =>
        y.Select((value, t) => Math.Abs(Quadratic(p, t) - value)).Sum();

    [Objective]
    internal static double Quantiles(ReadOnlySpan<double> q, double share)
    {
        double f = 0;
        for (int j = 0; j < q.Length; j++)
        {
            for (int k = 0; k <= 20; k++)
            {
                double error = ((j + 1) * k) - q[j];
                f += error < 0 ? (share - 1) * error : share * error;
            }
        }

        return f;
    }

    [Objective]
    internal static double Lasso(ReadOnlySpan<double> w, double[][] rows, double[] y, double[] penalties)
    {
        double f = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double residual = -y[i];
            for (int j = 0; j < w.Length; j++)
                residual += rows[i][j] * w[j];
            f += residual * residual / (2 * rows.Length);
        }

        for (int j = 0; j < w.Length; j++)
            f += penalties[j] * Math.Abs(w[j]);
        return f;
    }

    [Objective]
    internal static double Variation(ReadOnlySpan<double> x, double[] noisy, double weight)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += (Math.Pow(x[i] - noisy[i], 2) / 2) + (i == 0 ? 0 : weight * Math.Abs(x[i] - x[i - 1]));
        return f;
    }

    private static double Quadratic(ReadOnlySpan<double> p, double t) => p[0] + (p[1] * t) + (p[2] * t * t);

    private static MinimizeResult Check(IObjective objective, double[] x, double[] answer)
    {
        MinimizeResult result = Minimizer.Minimize(objective, x);
        Assert.True(result.Converged, result.Message);
        Near.Equal(answer, x, 1e-9);
        return result;
    }

    /// <summary>The nearest point to (2, 0.5, -1.5) whose magnitudes add up to 1 at most.</summary>
    [Objective]
    private readonly partial struct InBall
    {
        public double Value(double[] x) => Math.Pow(x[0] - 2, 2) + Math.Pow(x[1] - 0.5, 2) + Math.Pow(x[2] + 1.5, 2);

        public void Constrain(double[] x, Constraints c) => c.AtMost(x.Sum(Math.Abs), 1);
    }
}
