using HpcCG.Tests.Preconditioning;
using HpcCG.Tests.Support;
using HpcCG.Workloads;
using HpcCG.Workloads.Applications;

namespace HpcCG.Tests.Statistics;

public class UncertaintyTests
{
    private static readonly double[] Times = [0, 1, 2, 3, 4, 5];
    private static readonly double[] Readings = [1.1, 2.9, 5.2, 6.8, 9.3, 10.9];

    [DataFact]
    public void Standard_errors_match_those_that_NIST_certifies()
    {
        foreach (NistFit fit in NistFit.All)
        {
            double[] b = [.. fit.Starts[1]];
            Minimizer.Minimize(fit.Objective, b);
            var uncertainty = Uncertainty.FromLeastSquares(fit.Objective, b, fit.Observations);

            // The residuals of Lanczos1 are 1e-13, so double precision cannot give their sum to four digits.
            // Even the user's method and the generated one differ by more, and the errors rest on the latter.
            double squares = fit.Objective.ValueAndGradient(b, new double[b.Length]);
            double rounding = fit.Name == "Lanczos1" ? Math.Sqrt(squares / fit.CertifiedSumOfSquares) : 1;
            foreach ((double found, double certified) in uncertainty.StandardErrors.Zip(fit.CertifiedErrors))
            {
                Assert.True(
                    Math.Abs(found / rounding / certified - 1) < 1e-4,
                    $"{fit.Name}: {found}, {certified}. {uncertainty}"
                );
            }

            Assert.True(uncertainty.IsReliable, $"{fit.Name}: {uncertainty}");
        }
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e9)]
    public void A_normal_sample_has_the_textbook_errors_in_any_units_with_any_gradient(double unit)
    {
        double[] samples = [.. Readings.Select(reading => unit * reading)];
        double mean = samples.Average();
        double deviation = Math.Sqrt(samples.Average(sample => Math.Pow(sample - mean, 2)));
        NormalLikelihood likelihood = new(samples);

        foreach (
            Uncertainty found in new[]
            {
                Uncertainty.FromLikelihood(likelihood, [mean, deviation]),
                Uncertainty.FromLikelihood(likelihood.ValueAndGradient, [mean, deviation]),
                Uncertainty.FromLikelihood(new FiniteDifferences(likelihood.Value, unit), [mean, deviation]),
            }
        )
        {
            Assert.True(found.IsReliable, found.Message);
            Assert.Equal(1, found.StandardErrors[0] / (deviation / Math.Sqrt(6)), 1e-3);
            Assert.Equal(1, found.StandardErrors[1] / (deviation / Math.Sqrt(12)), 1e-3);
            Assert.Equal(0, found.Correlation[0, 1], 1e-3);
        }
    }

    [Fact]
    public void Parameters_that_the_data_do_not_determine_are_named_and_the_rest_keep_their_errors()
    {
        double[] line = [0, 0];
        double[] p = [1, 2, 0];
        Minimizer.Minimize(new LineFit(Times, Readings), line);
        Minimizer.Minimize(new RedundantFit(Times, Readings), p);

        var plain = Uncertainty.FromLeastSquares(new LineFit(Times, Readings), line, 6);
        var found = Uncertainty.FromLeastSquares(new RedundantFit(Times, Readings), p, 6);

        Assert.Equal([0, 1], found.Undetermined);
        Assert.Equal([0, 1], Uncertainty.FromLikelihood(new RedundantFit(Times, Readings), p).Undetermined);
        Assert.Equal("The data do not determine x[0], x[1].", found.Message);
        Assert.True(double.IsNaN(found.StandardErrors[0]) && double.IsNaN(found.Covariance[1, 2]));
        Assert.Equal(plain.StandardErrors[1], found.StandardErrors[2], 1e-9);
    }

    [Fact]
    public void A_parameter_on_a_bound_and_a_point_that_is_no_minimum_are_named()
    {
        LineFit fit = new(Times, Readings);
        MinimizeOptions options = new() { UpperBounds = [0, 10] };
        double[] p = [0, 0];
        Minimizer.Minimize(fit, p, options);

        var found = Uncertainty.FromLeastSquares(fit, p, 6, options);

        Assert.Equal([0], found.OnBound);
        Assert.Equal(Math.Sqrt(fit.Value(p) / 5 / Times.Sum(t => t * t)), found.StandardErrors[1], 1e-12);
        Assert.Contains("not a minimum", Uncertainty.FromLeastSquares(fit, [5, 5], 6).Message);
        Assert.Throws<ArgumentOutOfRangeException>("observations", () => Uncertainty.FromLeastSquares(fit, p, 2));
        Assert.Throws<ArgumentException>("x", () => Uncertainty.FromLeastSquares(fit, [1, 1], 6, options));
    }

    [Fact]
    public void Products_with_the_Hessian_match_differences_of_the_gradients_by_hand()
    {
        foreach (Application application in new FirstSet().Create().Concat(new SecondSet().Create()))
        {
            double[] x = [.. application.Start.Select((value, i) => value + 1e-3 * Math.Sin(i))];
            double[] vector = [.. x.Select((_, i) => Math.Cos(3.0 * i))];

            double[] exact = SecondDerivatives.Multiply(application.Objective, x, vector);
            double[] differences = SecondDerivatives.Multiply(application.ByHand, x, vector);

            double error = exact.Zip(differences, (a, b) => Math.Abs(a - b)).Max() / exact.Max(Math.Abs);
            Assert.True(error < 1e-4, $"{application.Name}: {error}");
        }
    }
}
