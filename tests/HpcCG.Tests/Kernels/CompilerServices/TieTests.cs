using static System.Math;

namespace HpcCG.Tests.CompilerServices;

/// <summary>Smooth functions spelled with switches, and finite ones whose chain rule meets zero times infinity.</summary>
[Trait("Category", "Kernels")]
public partial class TieTests
{
    public enum Spelling
    {
        Softplus,
        Branch,
        Probit,
        ZeroDatum,
        Overflow,
        PowerOfPower,
        Angle,
    }

    [Theory]
    [InlineData(Spelling.Softplus, 0, -0.25, 1.0986122887)]
    [InlineData(Spelling.Branch, 0, -0.25, 1.0986122887)]
    [InlineData(Spelling.Probit, 0, -0.3191538, 1.28155)]
    [InlineData(Spelling.ZeroDatum, 2, 2, 1)]
    [InlineData(Spelling.Overflow, 2, 2, 1)]
    [InlineData(Spelling.PowerOfPower, 2, 2, 1)]
    [InlineData(Spelling.Angle, 0, -2, 0.5)]
    public void The_slope_is_true_and_the_minimum_is_reached(
        Spelling spelling,
        double start,
        double slope,
        double answer
    ) =>
        Assert.All(
            [1, 400],
            copies =>
            {
                Spelled objective = new(spelling, 0, 0.5);
                double[] x = Arrays.Filled(copies, start);
                Near.Equal(
                    Arrays.Filled(copies, slope),
                    objective.GradientAt(x),
                    spelling == Spelling.Probit ? 1e-4 : 1e-7
                );
                MinimizeResult result = Minimizer.Minimize(objective, x);
                Assert.True(result.Converged, result.Message);
                Near.Equal(Arrays.Filled(copies, answer), x, 1e-5);
            }
        );

    [Fact]
    public void A_smooth_maximum_shares_its_slope() =>
        Near.Equal([0.5, 0.5], new SmoothMaximum().GradientAt([0, 0]), 1e-12);

    [Fact]
    public void A_true_kink_keeps_the_slope_of_its_first_argument() =>
        Assert.Equal([1, 0, 0], new Kinks().GradientAt([0, 0, 0]));

    [Fact]
    public void A_tie_on_a_bound_is_crossed_only_inwards()
    {
        double[] x = [0];
        Assert.True(
            Minimizer
                .Minimize(new Spelled(Spelling.Softplus, 0, 0), x, new MinimizeOptions { LowerBounds = [0] })
                .Converged
        );
        Near.Equal(Log(3), x[0], 1e-6);
    }

    [Fact]
    public void A_parameter_leaves_its_special_case()
    {
        ExtremeValue likelihood = new([.. Enumerable.Range(1, 99).Select(k => (Pow(-Log(k / 100.0), -0.2) - 1) / 0.2)]);
        double[] onCase = [0, 1, 0];
        double[] offCase = [0, 1, 0.001];
        Assert.True(Minimizer.Minimize(likelihood, onCase).Converged);
        Minimizer.Minimize(likelihood, offCase);
        Near.Equal(offCase, onCase, 1e-6);
        Assert.InRange(onCase[2], 0.15, 0.25);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_dose_of_zero_gives_the_fit_that_differences_give(int form)
    {
        DoseResponse curve = new([0, 0.1, 0.3, 1, 3, 10, 30], [0.02, 0.05, 0.17, 0.48, 0.81, 0.93, 1.01], form);
        double[] generated = [1, 2, 0.8];
        double[] differenced = [1, 2, 0.8];
        Assert.True(Minimizer.Minimize(curve, generated).Converged);
        Minimizer.Minimize(new FiniteDifferences(curve.Value), differenced);
        Near.Equal(differenced, generated, 1e-5);
    }

    [Fact]
    public void A_slope_that_really_is_infinite_is_named()
    {
        MinimizeResult result = Minimizer.Minimize(new CubeRoot(), [1.0, 0]);
        Assert.Equal(MinimizeStatus.NonFiniteStart, result.Status);
        Assert.Contains("no finite slope in x[1]", result.Message);
    }

    /// <summary>The reference is a solve from off the tie, by differences of the user's own method.</summary>
    [Fact]
    public void Five_hundred_logistic_and_probit_fits_from_zeros_reach_their_minimum() =>
        Assert.All(
            Enumerable.Range(0, 500),
            seed =>
            {
                Random random = new(seed);
                int n = random.Next(1, 7);
                double[] truth = random.Uniform(n);
                double[][] rows = [.. Enumerable.Range(0, 120).Select(_ => random.Uniform(n))];
                Classifier loss = new(
                    rows,
                    [.. rows.Select(row => row.Dot(truth) + random.Uniform(1, -2, 2)[0] > 0 ? 1.0 : 0)],
                    isProbit: seed % 2 == 1
                );
                double[] x = new double[n];
                double[] reference = random.Uniform(n, 0.01, 0.02);
                MinimizeResult result = Minimizer.Minimize(loss, x);
                Minimizer.Minimize(
                    new FiniteDifferences(loss.Value),
                    reference,
                    new HpcCG.Methods.Bfgs(),
                    new MinimizeOptions { GradientTolerance = 1e-7 }
                );
                Assert.True(result.Converged, result.Message);
                Near.Equal(loss.Value(reference), result.Value, 1e-10);
            }
        );

    /// <summary>The normal distribution, from formula 7.1.26 of Abramowitz and Stegun (1964).</summary>
    private static double Phi(double z)
    {
        double t = 1 / (1 + (0.3275911 * Abs(z) / Sqrt(2)));
        double erf =
            1
            - (
                t
                * (0.254829592 + (t * (-0.284496736 + (t * (1.421413741 + (t * (-1.453152027 + (t * 1.061405429))))))))
                * Exp(-z * z / 2)
            );
        return 0.5 * (1 + (z < 0 ? -erf : erf));
    }

    [Objective]
    private readonly partial struct Spelled(Spelling spelling, double zero, double half)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            foreach (double v in x)
            {
                f += spelling switch
                {
                    Spelling.Softplus => Max(v, 0) + Log(1 + Exp(-Abs(v))) - (0.75 * v),
                    Spelling.Branch => (v > 0 ? v : 0) + Log(1 + Exp(-Abs(v))) - (0.75 * v),
                    Spelling.Probit => Pow(Phi(v) - 0.9, 2),
                    Spelling.ZeroDatum => Pow(v - 1, 2) + Pow(zero / v, 0.5) + Pow(zero / v, half),
                    Spelling.Overflow => Pow(v - 1, 2) + (1 / (1 + Exp(1000 * v))) + Atan(Cosh(800 * v)),
                    Spelling.PowerOfPower => Pow(v - 1, 2) + Sqrt(Sqrt(zero * v)) + Cbrt(1 - Exp(-zero * v)),
                    _ => Pow(Acos(Cos(v)), 2) + Pow(v - 1, 2),
                };
            }

            return f;
        }
    }

    [Objective]
    private readonly partial struct SmoothMaximum
    {
        public double Value(ReadOnlySpan<double> x) => Max(x[0], x[1]) + Log(1 + Exp(-Abs(x[0] - x[1])));
    }

    [Objective]
    private readonly partial struct Kinks
    {
        public double Value(ReadOnlySpan<double> x) => Max(x[0], x[1]) + Abs(x[2]);
    }

    [Objective]
    private readonly partial struct CubeRoot
    {
        public double Value(ReadOnlySpan<double> x) => (x[0] * x[0]) + Cbrt(x[1]);
    }

    [Objective]
    private readonly partial struct ExtremeValue(double[] maxima)
    {
        public double Value(ReadOnlySpan<double> p)
        {
            double f = 0;
            foreach (double value in maxima)
            {
                double z = (value - p[0]) / p[1];
                double t = p[2] == 0 ? Exp(-z) : Pow(1 + (p[2] * z), -1 / p[2]);
                f += Log(p[1]) - ((p[2] + 1) * Log(t)) + t;
            }

            return f;
        }
    }

    [Objective]
    private readonly partial struct DoseResponse(double[] doses, double[] responses, int form)
    {
        public double Value(ReadOnlySpan<double> p)
        {
            double f = 0;
            for (int i = 0; i < doses.Length; i++)
            {
                double share = form switch
                {
                    0 => 1 - (1 / (1 + Pow(doses[i] / p[1], p[2]))),
                    1 => 1 / (1 + Pow(p[1] / doses[i], p[2])),
                    _ => 1 / (1 + Exp(p[2] * (Log(p[1]) - Log(doses[i])))),
                };
                f += Pow((p[0] * share) - responses[i], 2);
            }

            return f;
        }
    }

    [Objective]
    private readonly partial struct Classifier(double[][] rows, double[] labels, bool isProbit)
    {
        public double Value(ReadOnlySpan<double> w)
        {
            double f = 0;
            for (int i = 0; i < rows.Length; i++)
            {
                double z = 0;
                for (int j = 0; j < w.Length; j++)
                    z += w[j] * rows[i][j];
                f += isProbit
                    ? -Log(labels[i] > 0 ? Phi(z) : 1 - Phi(z))
                    : Max(z, 0) - (z * labels[i]) + Log(1 + Exp(-Abs(z)));
            }

            return f;
        }
    }
}
