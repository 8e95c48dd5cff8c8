using HpcCG.Samples;
using HpcCG.Workloads;

namespace HpcCG.Tests.Workloads;

/// <summary>The reference answers were computed independently, with NumPy, SciPy and CG_DESCENT, or certified by NIST.</summary>
[Trait("Category", "Kernels")]
public class RealDataTests
{
    [DataFact]
    public void The_photograph_is_denoised_on_vectors_and_as_readily_within_bounds()
    {
        Picture picture = RealData.Photograph();
        TotalVariation objective = new(picture.Pixels, picture.Width, 0.1);
        int n = picture.Pixels.Length;
        Assert.True(new Passes(objective, picture.Pixels).Shape.IsVectorised);
        Near.Equal(1189.07322733204, objective.Value(picture.Pixels), 1e-11);
        MinimizeResult free = Minimizer.Minimize(objective, [.. picture.Pixels]);
        Near.Equal(646.158099566268, free.Value, 1e-9);
        MinimizeResult bounded = Minimizer.Minimize(
            objective,
            [.. picture.Pixels],
            new MinimizeOptions { LowerBounds = Arrays.Filled(n, 0.2), UpperBounds = Arrays.Filled(n, 0.8) }
        );
        Assert.True(free.Converged && bounded.Converged);
        Assert.InRange(bounded.Iterations, 1, 2 * free.Iterations);
    }

    [DataFact]
    public void Unscaled_logistic_regression_has_the_right_gradient_and_converges_quickly()
    {
        (double[] features, double[] labels) = RealData.BreastCancer().Value;
        LogisticLoss loss = new(features, labels);
        double[] x = new Random(1).Uniform(31, -1e-3, 1e-3);
        double[] expected = [.. x[..30], 0];
        foreach ((int row, double label) in labels.Index())
        {
            double[] a = [.. features.AsSpan(30 * row, 30), 1];
            expected = expected.Plus(-label / (1 + Math.Exp(label * a.Dot(x))), a);
        }

        Near.Equal(expected, loss.GradientAt(x), 1e-13);
        MinimizeResult result = Minimizer.Minimize(loss, x = new double[31]);
        Assert.True(result is { Converged: true, Iterations: <= 150 }, result.Message);
        Near.Equal(53.7946112304832, result.Value, 1e-10);
        Near.Equal(28.08899762, x[30], 1e-5);
    }

    [DataFact]
    public void The_NIST_models_give_their_certified_sums_and_true_gradients()
    {
        Assert.Equal(27, NistFit.All.Count);
        Assert.All(
            NistFit.All,
            fit =>
            {
                Assert.True(new Passes(fit.Objective, fit.Certified).Shape.IsVectorised);

                // Lanczos1's parameters are printed too coarsely to give its certified 1e-25.
                Near.Equal(
                    fit.CertifiedSumOfSquares,
                    fit.Objective.ValueAndGradient(fit.Certified, new double[fit.Certified.Length]),
                    1e-9,
                    fit.Name,
                    fit.CertifiedSumOfSquares + 1e-11
                );
                Assert.All(fit.Starts, start => Assert.Empty(GradientChecker.Check(fit.Objective, start, 1e-7)));
            }
        );
    }

    [DataFact]
    public void Default_options_reach_the_certified_parameters_from_all_54_starts()
    {
        (NistFit Fit, double[] Start)[] runs =
        [
            .. NistFit.All.SelectMany(fit => fit.Starts.Select(start => (fit, start))),
        ];
        Assert.Equal(54, runs.Length);
        Assert.All(
            runs,
            run =>
            {
                double[] b = [.. run.Start];
                MinimizeResult result = Minimizer.Minimize(run.Fit.Objective, b);
                Assert.True(
                    result.Converged && run.Fit.IsReachedBy(b),
                    $"{run.Fit.Name} ({string.Join(", ", b)}): {result.Message}"
                );
            }
        );
    }

    [DataFact]
    public void The_default_method_reaches_the_certified_parameters_from_nearly_every_start()
    {
        MinimizeOptions untilRounding = new() { GradientTolerance = 0, MaxIterations = 5000 };
        bool Reaches(NistFit fit, double[] b) =>
            Minimizer.Minimize(fit.Objective, b, untilRounding).Evaluations > 0 && fit.IsReachedBy(b);
        Assert.InRange(NistFit.All.Sum(fit => fit.Starts.Count(start => Reaches(fit, [.. start]))), 51, 54);
    }
}
