using System.Globalization;
using HpcCG.Tests.Api;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace HpcCG.Tests.Statistics;

/// <summary>The closed forms of a linear model come from Math.NET's matrices and distributions.</summary>
public partial class IntervalTests
{
    [Theory]
    [InlineData(4, 0.95)]
    [InlineData(5, 0.999)]
    [InlineData(12, 0.5)]
    [InlineData(200, 0.9)]
    public void Least_squares_matches_the_closed_forms_of_a_linear_model(int rows, double level)
    {
        (double[] t, double[] y, Matrix<double> design) = DrawParabola(rows);
        Vector<double> best = design.QR().Solve(Vector<double>.Build.Dense(y));
        double noise = (design * best - Vector<double>.Build.Dense(y)).L2Norm() / Math.Sqrt(rows - 3);
        Matrix<double> covariance = noise * noise * design.TransposeThisAndMultiply(design).Inverse();
        double multiple = StudentT.InvCDF(0, 1, rows - 3, (1 + level) / 2);
        Parabola fit = new(t, y, Arrays.Filled(rows, 1));
        double[] p = new double[3];
        Minimizer.Minimize(fit, p);

        Uncertainty errors = Uncertainty.FromLeastSquares(fit, p, rows);

        for (int j = 0; j < 3; j++)
            AssertInterval(best[j], multiple * Math.Sqrt(covariance[j, j]), errors.Interval(j, level));
        Vector<double> row = Vector<double>.Build.Dense([1, 4, 16]);
        double error = Math.Sqrt(row * covariance * row);
        Near.Equal(error, errors.StandardErrorOf(new Prediction(4)), 1e-8);
        Near.Equal(error, errors.StandardErrorOf(q => q[0] + 4 * q[1] + 16 * q[2]), 1e-8);
        AssertInterval(row * best, multiple * error, errors.IntervalOf(new Prediction(4), level));
        AssertInterval(
            row * best,
            multiple * double.Hypot(error, noise),
            errors.IntervalOf(new Prediction(4), level, noise)
        );
    }

    [Fact]
    public void Known_sigmas_give_the_unscaled_inverse_and_normal_intervals()
    {
        (double[] t, double[] y, Matrix<double> design) = DrawParabola(9);
        double[] sigmas = new Random(2).Uniform(9, 0.5, 3);
        Matrix<double> scaled = Matrix<double>.Build.Dense(9, 3, (i, j) => design[i, j] / sigmas[i]);
        Matrix<double> covariance = scaled.TransposeThisAndMultiply(scaled).Inverse();
        Parabola fit = new(t, y, sigmas);
        double[] p = new double[3];
        Minimizer.Minimize(fit, p);
        void Residuals(ReadOnlySpan<double> q, Span<double> r)
        {
            for (int i = 0; i < 9; i++)
                r[i] = (q[0] + q[1] * t[i] + q[2] * t[i] * t[i] - y[i]) / sigmas[i];
        }

        Uncertainty[] all =
        [
            Uncertainty.FromChiSquared(fit, p),
            Uncertainty.FromChiSquared(Residuals, p, 9),
            Uncertainty.FromChiSquared(fit.ValueAndGradient, p),
        ];

        foreach (Uncertainty errors in all)
        {
            Near.Equal(covariance.ToRowMajorArray(), [.. errors.Covariance.Cast<double>()], 1e-7);
            AssertInterval(p[1], 1.959963985 * Math.Sqrt(covariance[1, 1]), errors.Interval(1));
        }

        Uncertainty ofRoot = Uncertainty.FromChiSquared(new RootOfSquares(y), [y.Average()]);
        Assert.False(ofRoot.IsReliable);
        Assert.Contains("no chi-squared", ofRoot.Message);
    }

    [Theory]
    [InlineData(1L)]
    [InlineData(2L)]
    [InlineData(37L)]
    [InlineData(5000L)]
    [InlineData(99_999L)]
    [InlineData(100_000L)]
    public void The_multiple_is_Students(long degrees)
    {
        Uncertainty unit = new()
        {
            Estimates = [0],
            StandardErrors = [1],
            DegreesOfFreedom = degrees,
        };
        foreach (double level in new[] { 0.01, 0.68, 0.95, 0.999999 })
            Near.Equal(
                1 - level,
                2 * StudentT.CDF(0, 1, degrees, unit.Interval(0, level).Lower),
                1e-7,
                $"level {level}"
            );
    }

    [Fact]
    public void The_intervals_of_a_nonlinear_fit_cover_the_truth_95_times_in_100()
    {
        const int trials = 2000;
        Decay truth = new(5, 0.5, 0.6);
        double[] t = [.. Enumerable.Range(0, 12).Select(i => 0.8 * i)];
        Normal noise = new(0, 0.1, new Random(1));
        int[] covered = new int[6];
        for (int trial = 0; trial < trials; trial++)
        {
            var fit = Minimizer.Minimize(
                new DecayFit(t, [.. t.Select(time => truth.At(time) + noise.Sample())]),
                new Decay(1, 1, 0)
            );
            Uncertainty<Decay> errors = Uncertainty.FromLeastSquares(fit, t.Length);
            (ConfidenceInterval Interval, double Truth)[] claims =
            [
                (errors.Interval("Amplitude"), truth.Amplitude),
                (errors.Interval("Rate"), truth.Rate),
                (errors.Interval("Offset"), truth.Offset),
                (errors.IntervalOf(p => p.HalfLife), truth.HalfLife),
                (errors.IntervalOf(p => p.At(3)), truth.At(3)),
                (errors.IntervalOf(p => p.At(3), noise: Math.Sqrt(fit.Value / 9)), truth.At(3) + noise.Sample()),
            ];
            foreach ((int k, var claim) in claims.Index())
                covered[k] += claim.Interval.Lower <= claim.Truth && claim.Truth <= claim.Interval.Upper ? 1 : 0;
        }

        Console.WriteLine($"Covered, of {trials}: {string.Join(", ", covered)}");
        Assert.All(covered, count => Assert.InRange(100.0 * count / trials, 93, 97));
    }

    [Fact]
    public void A_quantity_has_no_error_only_if_it_needs_a_parameter_that_has_none()
    {
        var fit = Minimizer.Minimize(p => Math.Pow(p.Radius - 2, 2), new Can(1, 1));

        Uncertainty<Can> errors = Uncertainty.FromLikelihood(fit);

        Near.Equal(3 / Math.Sqrt(2), errors.StandardErrorOf(p => 3 * p.Radius), 1e-5);
        Assert.True(double.IsNaN(errors.StandardErrorOf(p => p.Radius * p.Height)));
        Assert.Contains("undetermined", errors.Report());
        Assert.Throws<ArgumentOutOfRangeException>(() => errors.Interval(0, level: 95));
        Assert.Throws<ArgumentOutOfRangeException>(() => errors.Interval(2));
    }

    [Theory]
    [InlineData(4.98321, 0.1234, "4.98 ± 0.12 (95% interval 4.74 to 5.23)")]
    [InlineData(1234567.8, 432.1, "1234568 ± 432 (95% interval 1233721 to 1235415)")]
    [InlineData(1.60218e-19, 3.1e-23, "1.60218e-19 ± 3.1e-23 (95% interval 1.60157e-19 to 1.60279e-19)")]
    [InlineData(2, 0, "2 ± 0 (95% interval 2 to 2)")]
    [InlineData(2, double.NaN, "2, with no standard error")]
    public void A_number_is_printed_to_the_digits_of_its_error_in_any_culture(double value, double error, string text)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("sv-SE");
        try
        {
            Assert.Equal(
                text,
                new Uncertainty { Estimates = [value], StandardErrors = [error] }
                    .Interval(0)
                    .ToString()
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static void AssertInterval(double centre, double reach, ConfidenceInterval interval) =>
        Near.Equal([centre - reach, centre + reach], [interval.Lower, interval.Upper], 1e-7, "interval");

    private static (double[] T, double[] Y, Matrix<double> Design) DrawParabola(int rows)
    {
        Random random = new(rows);
        double[] t = random.Uniform(rows, 0, 3);
        double[] y = [.. t.Select(time => 1 + 2 * time - time * time + random.NextDouble())];
        return (t, y, Matrix<double>.Build.Dense(rows, 3, (i, j) => Math.Pow(t[i], j)));
    }

    [Objective]
    private readonly partial struct Parabola(double[] t, double[] y, double[] sigmas)
    {
        public double Value(ReadOnlySpan<double> p)
        {
            double f = 0;
            for (int i = 0; i < t.Length; i++)
                f += Math.Pow((p[0] + p[1] * t[i] + p[2] * t[i] * t[i] - y[i]) / sigmas[i], 2);
            return f;
        }
    }

    [Objective]
    private readonly partial struct RootOfSquares(double[] y)
    {
        public double Value(double[] p) => Math.Sqrt(y.Sum(v => Math.Pow(p[0] - v, 2)));
    }

    [Objective]
    private readonly partial struct Prediction(double t)
    {
        public double Value(ReadOnlySpan<double> p) => p[0] + p[1] * t + p[2] * t * t;
    }
}
