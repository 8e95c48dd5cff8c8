namespace HpcCG.Tests.Statistics;

public partial class ActiveConstraintTests
{
    [Fact]
    public void Shares_that_add_up_to_one_have_the_covariance_of_a_multinomial()
    {
        double[] counts = [20, 30, 50];
        double[] p = [0.5, 0.3, 0.2];
        Minimizer.Minimize(new Shares(counts, most: 1), p);

        var errors = Uncertainty.FromLikelihood(new Shares(counts, most: 1), p);

        Assert.True(errors.IsReliable, errors.Message);
        Assert.Equal([0], errors.ActiveConstraints);
        double[] expected = [.. p.SelectMany((a, i) => p.Select((b, j) => ((i == j ? a : 0) - (a * b)) / 100))];
        Near.Equal(expected, [.. errors.Covariance.Cast<double>()], 1e-6);
    }

    [Fact]
    public void An_inequality_that_holds_a_parameter_counts_as_a_bound()
    {
        Shares capped = new([20, 30, 50], most: 0.4);
        double[] p = [0.5, 0.3, 0.2];
        Minimizer.Minimize(capped, p);

        var errors = Uncertainty.FromLikelihood(capped, p);

        Assert.Equal([0, 1], errors.ActiveConstraints);
        Assert.Equal([2], errors.OnBound);
        Assert.False(errors.IsReliable);
        Assert.True(double.IsNaN(errors.StandardErrors[2]));
        Near.Equal(Arrays.Filled(2, 0.6 * Math.Sqrt(0.4 * 0.6 / 50)), errors.StandardErrors[..2], 1e-6);
    }

    [Fact]
    public void The_curvature_of_a_constraint_counts_in_a_likelihood()
    {
        double[] p = [1, 0];
        Minimizer.Minimize(new Direction(), p);

        var errors = Uncertainty.FromLikelihood(new Direction(), p);

        // The angle of von Mises' law has a variance of one over the length of the resultant, which is 50.
        Near.Equal([0.8 / Math.Sqrt(50), 0.6 / Math.Sqrt(50)], errors.StandardErrors, 1e-6);
        Assert.Equal(-1, errors.Correlation[0, 1], 1e-9);
    }

    [Fact]
    public void A_fit_through_a_point_has_the_errors_of_the_fit_with_that_substituted()
    {
        double[] y = [.. new Random(0).Uniform(12).Select((noise, t) => 1 + (0.5 * t) + noise)];
        (double[] line, double[] slope) = ([0, 0], [0]);
        Minimizer.Minimize(new Line(y), line);
        Minimizer.Minimize(new SlopeObjective(y), slope);

        var errors = Uncertainty.FromLeastSquares(new Line(y), line, y.Length);

        double expected = Uncertainty.FromLeastSquares(new SlopeObjective(y), slope, y.Length).StandardErrors[0];
        Assert.True(errors.IsReliable, errors.Message);
        Near.Equal([4 * expected, expected], errors.StandardErrors, 1e-8);
    }

    [Fact]
    public void A_point_that_is_infeasible_or_no_minimum_is_not_taken_for_an_answer()
    {
        Shares shares = new([20, 30, 50], most: 0.6);

        Assert.Contains(
            "constraint 0",
            Assert.Throws<ArgumentException>(() => Uncertainty.FromLikelihood(shares, [0.2, 0.3, 0.4])).Message
        );
        Assert.Contains("not a minimum", Uncertainty.FromLikelihood(shares, [0.5, 0.3, 0.2]).Message);
        Assert.Contains("not a minimum", Uncertainty.FromLikelihood(shares, [0.16, 0.24, 0.6]).Message);
    }

    [Objective]
    internal static double Slope(double[] b, double[] y) =>
        y.Select((value, t) => Math.Pow(3 + (b[0] * (t - 4)) - value, 2)).Sum();

    [Objective]
    private readonly partial struct Shares(double[] counts, double most)
    {
        public double Value(double[] p) => -counts.Zip(p, (count, share) => count * Math.Log(share)).Sum();

        public void Constrain(double[] p, Constraints c)
        {
            c.Equal(p.Sum(), 1);
            c.AtMost(p[2], most);
        }
    }

    [Objective]
    private readonly partial struct Direction
    {
        public double Value(double[] p) => -(30 * p[0]) - (40 * p[1]);

        public void Constrain(double[] p, Constraints c) => c.Equal((p[0] * p[0]) + (p[1] * p[1]), 1);
    }

    [Objective]
    private readonly partial struct Line(double[] y)
    {
        public double Value(double[] p) => y.Select((value, t) => Math.Pow(p[0] + (p[1] * t) - value, 2)).Sum();

        public void Constrain(double[] p, Constraints c) => c.Equal(p[0] + (4 * p[1]), 3);
    }
}
