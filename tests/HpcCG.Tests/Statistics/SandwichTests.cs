using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace HpcCG.Tests.Statistics;

public partial class SandwichTests
{
    private const int Rows = 200;

    /// <summary>Each loss, with its first and second derivatives by hand.</summary>
    private static readonly Dictionary<
        string,
        (Func<double[], double[], IObjective> Fit, Func<double, double> Slope, Func<double, double> Curvature)
    > Losses = new()
    {
        ["huber"] = ((t, y) => new Fits.HuberObjective(t, y), r => Math.Clamp(r, -1, 1), r => Math.Abs(r) < 1 ? 1 : 0),
        ["cauchy"] = (
            (t, y) => new Fits.CauchyObjective(t, y),
            r => 2 * r / (1 + r * r),
            r => 2 * (1 - r * r) / Math.Pow(1 + r * r, 2)
        ),
        ["soft"] = (
            (t, y) => new Fits.SoftObjective(t, y),
            r => r / Math.Sqrt(1 + r * r),
            r => Math.Pow(1 + r * r, -1.5)
        ),
        ["tukey"] = (
            (t, y) => new Fits.TukeyObjective(t, y),
            r => Math.Abs(r) < 4 ? 6 * r / 16 * Math.Pow(1 - r * r / 16, 2) : 0,
            r => Math.Abs(r) < 4 ? 6.0 / 16 * (1 - r * r / 16) * (1 - 5 * r * r / 16) : 0
        ),
    };

    public static TheoryData<string> Names => [.. Losses.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_covariance_is_that_of_the_formula(string name)
    {
        (var make, Func<double, double> slope, Func<double, double> curvature) = Losses[name];
        (double[] t, double[] y) = Draw(new Random(1));
        double[] p = [1, 2];
        Minimizer.Minimize(make(t, y), p);
        Matrix<double> Weighted(Func<double, double> weight) =>
            Matrix<double>.Build.Dense(
                2,
                2,
                (a, b) => t.Zip(y, (u, v) => weight(p[0] + p[1] * u - v) * Math.Pow(u, a + b)).Sum()
            );
        Matrix<double> inverse = Weighted(curvature).Inverse();
        double[] expected = (
            inverse * Weighted(r => slope(r) * slope(r)) * inverse * Rows / (Rows - 2)
        ).ToRowMajorArray();

        Uncertainty found = Uncertainty.FromSandwich(make(t, y), p, observations: Rows);
        Uncertainty given = Uncertainty.FromSandwich(make(t, y), p, t.Zip(y, (u, v) => make([u], [v])));

        Assert.True(found.IsReliable, found.Message);
        Near.Equal(expected, [.. found.Covariance.Cast<double>()], 1e-8);
        Near.Equal(expected, [.. given.Covariance.Cast<double>()], 1e-8);
        Assert.Contains("FromSandwich", Uncertainty.FromLeastSquares(make(t, y), p, Rows).Message);
    }

    [Fact]
    public void Its_intervals_cover_the_truth_under_heavy_and_uneven_noise()
    {
        const int trials = 1000;
        Random random = new(2);
        int covered = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            (double[] t, double[] y) = Draw(random);
            double[] p = [0, 0];
            Minimizer.Minimize(new Fits.HuberObjective(t, y), p);
            covered += Uncertainty.FromSandwich(new Fits.HuberObjective(t, y), p, Rows).Interval(1)
                is { Lower: < 2, Upper: > 2 }
                ? 1
                : 0;
        }

        Assert.InRange(100.0 * covered / trials, 93, 97);
    }

    [Fact]
    public void Scores_that_cannot_be_right_are_refused()
    {
        (double[] t, double[] y) = Draw(new Random(3));
        Fits.HuberObjective fit = new(t, y);
        string Refusal(Action call) => Assert.Throws<ArgumentException>(call).Message;

        Assert.Contains("200 residuals", Refusal(() => Uncertainty.FromSandwich(fit, [1, 2], observations: 100)));
        Assert.Contains("must add up", Refusal(() => Uncertainty.FromSandwich(fit, [1, 2], [fit, fit, fit])));
        Assert.Contains(
            "No residuals",
            Refusal(() =>
                Uncertainty.FromSandwich(
                    new FiniteDifferences(x => fit.ValueAndGradient(x, new double[2])),
                    [1, 2],
                    Rows
                )
            )
        );
    }

    private static (double[] T, double[] Y) Draw(Random random)
    {
        double[] t = random.Uniform(Rows, 0, 3);
        return (t, [.. t.Select(u => 1 + 2 * u + (0.2 + 0.3 * u) * StudentT.Sample(random, 0, 1, 2))]);
    }

    private static partial class Fits
    {
        [Objective]
        public static double Huber(double[] p, double[] t, double[] y) =>
            t.Zip(y, (u, v) => p[0] + p[1] * u - v).Sum(r => Math.Abs(r) < 1 ? r * r / 2 : Math.Abs(r) - 0.5);

        [Objective]
        public static double Cauchy(double[] p, double[] t, double[] y) =>
            t.Zip(y, (u, v) => p[0] + p[1] * u - v).Sum(r => Math.Log(1 + r * r));

        [Objective]
        public static double Soft(double[] p, double[] t, double[] y) =>
            t.Zip(y, (u, v) => p[0] + p[1] * u - v).Sum(r => Math.Sqrt(1 + r * r) - 1);

        [Objective]
        public static double Tukey(double[] p, double[] t, double[] y) =>
            t.Zip(y, (u, v) => p[0] + p[1] * u - v).Sum(r => Math.Abs(r) < 4 ? 1 - Math.Pow(1 - r * r / 16, 3) : 1);
    }
}
