using static System.Math;

namespace HpcCG.Tests.Accuracy;

/// <summary>Points where a gradient is small and the answer is wrong: each problem alone, and summed over 400 copies.</summary>
[Trait("Category", "Kernels")]
public abstract partial class WrongEndingTests(int copies)
{
    public sealed class One() : WrongEndingTests(1);

    public sealed class Many() : WrongEndingTests(400);

    [Fact]
    public void A_large_parameter_is_reached() => AssertSolves(new LargeParameter(), [1], [1e7]);

    [Fact]
    public void A_tiny_parameter_is_reached() => AssertSolves(new Scatter([1e-12, 2e-12, 6e-12]), [0], [3e-12]);

    [Fact]
    public void A_large_mean_is_reached_from_zeros() =>
        AssertSolves(new NormalLikelihood([1e7, 2e7, 3e7]), [0, 0], [2e7, Log(Sqrt(2e14 / 3))]);

    [Fact]
    public void A_start_that_is_the_answer_to_rounding_has_converged()
    {
        double[] data = [1e10 + 0.1, 2e10 + 0.2, 4e10 + 0.4];
        Assert.InRange(AssertSolves(new Scatter(data), [data.Average()], [data.Average()]).Iterations, 0, 1);
    }

    [Fact]
    public void A_growing_exponential_is_fitted_to_a_decay()
    {
        double[] times = [.. Enumerable.Range(0, 11).Select(t => (double)t)];
        AssertSolves(new Growth(times, [.. times.Select(t => Exp(-t))]), [1, 1], [1, -1]);
    }

    [Fact]
    public void A_small_fit_with_a_tolerance_does_not_step_onto_the_plateau()
    {
        double[] times = [.. Enumerable.Range(0, 11).Select(t => (double)t)];
        double[] x = [1, 1];
        Minimizer.Minimize(
            new Growth(times, [.. times.Select(t => Exp(-t))]),
            x,
            new MinimizeOptions { GradientTolerance = 1e-8 }
        );
        Near.Equal([1, -1], x, 1e-5);
    }

    [Fact]
    public void A_rate_that_starts_without_effect_is_found() =>
        AssertSolves(new Decay([40, 50, 60], [1, 0.6, 0.4]), [1, 1, 1], [12.8, Log(2) / 10, 0.2], tolerance: 1e-3);

    [Fact]
    public void A_saddle_that_symmetry_leads_to_is_left() =>
        AssertSolves(new Beacons(), [0, 0], [0, Sqrt(3)], ignoreSigns: true);

    [Fact]
    public void A_saddle_of_value_zero_is_left() => AssertSolves(new DoubleWell(), [0], [Sqrt(0.5)], ignoreSigns: true);

    [Fact]
    public void A_variable_without_effect_is_named()
    {
        MinimizeResult result = Minimizer.Minimize(new Decay([0, 0], [1, 3]), Repeat([1, 1, 1]));
        Assert.Equal(1, result.UndeterminedVariable);
        Assert.Contains("x[1] has no effect", result.Message);
    }

    [Fact]
    public void Differences_of_a_single_precision_function_find_its_minimum()
    {
        FiniteDifferences differences = new(x =>
        {
            float sum = 0;
            foreach (double v in x)
                sum += (float)v * (float)v;
            return sum + 100;
        });
        double[] x = Repeat([0.1]);
        Minimizer.Minimize(differences, x);
        Assert.InRange(x.Max(Abs), 0, 5e-3);
    }

    [Fact]
    public void A_first_step_that_has_collapsed_is_not_taken_for_rounding()
    {
        MinimizeResult result = Minimizer.Minimize(
            HpcCG.Problems.Catalog.Find("ext-wood"),
            Repeat([1.01, 1.01, 1.01, 1.01]),
            Preset.NmlsWolfe
        );
        Assert.True(result.Converged, result.Message);
    }

    [Fact]
    public void A_gradient_by_hand_is_never_called_beyond_the_budget() =>
        Assert.All(
            [15, 150, 1500],
            limit =>
            {
                int calls = 0;
                double Kinked(ReadOnlySpan<double> x, Span<double> gradient)
                {
                    calls++;
                    double f = 0;
                    for (int i = 0; i + 1 < x.Length; i++)
                        f += 100 * Abs(x[i + 1] - (x[i] * x[i])) + Abs(1 - x[i]);
                    for (int i = 0; i < x.Length; i++)
                        gradient[i] =
                            (i > 0 ? 100 * Sign(x[i] - (x[i - 1] * x[i - 1])) : 0)
                            - (i + 1 < x.Length ? (200 * x[i] * Sign(x[i + 1] - (x[i] * x[i]))) + Sign(1 - x[i]) : 0);
                    return f;
                }

                MinimizeResult result = Minimizer.Minimize(
                    Kinked,
                    Repeat([-1.2, 1, 0.3]),
                    new MinimizeOptions { MaxEvaluations = limit, Accelerate = true }
                );
                Assert.Equal(calls, result.Evaluations);
                Assert.InRange(calls, 1, limit);
            }
        );

    private double[] Repeat(double[] block) => [.. Enumerable.Repeat(block, copies).SelectMany(values => values)];

    private MinimizeResult AssertSolves(
        IObjective objective,
        double[] start,
        double[] answer,
        bool ignoreSigns = false,
        double tolerance = 1e-5
    )
    {
        double[] x = Repeat(start);
        MinimizeResult result = Minimizer.Minimize(objective, x);
        Assert.True(result is { Converged: true, UndeterminedVariable: null }, result.Message);
        foreach ((double expected, double actual) in Repeat(answer).Zip(x))
            Near.Equal(
                expected,
                ignoreSigns ? Abs(actual) : actual,
                tolerance,
                result.Message,
                expected == 0 ? 1 : null
            );

        MinimizeResult again = Minimizer.Minimize(objective, x);
        Assert.True(again is { Converged: true, Iterations: <= 1 }, $"Repeated: {again.Message}");
        return result;
    }

    [Objective]
    private readonly partial struct LargeParameter
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            foreach (double v in x)
                f += Log(v) + (1e7 / v);
            return f;
        }
    }

    [Objective]
    private readonly partial struct DoubleWell
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            foreach (double v in x)
                f += Pow(v, 4) - (v * v);
            return f;
        }
    }

    [Objective]
    private readonly partial struct Scatter(double[] data)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            foreach (double v in x)
                foreach (double d in data)
                    f += Pow(v - d, 2);
            return f;
        }
    }

    [Objective]
    private readonly partial struct NormalLikelihood(double[] data)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int k = 0; k < x.Length; k += 2)
                foreach (double d in data)
                    f += x[k + 1] + (0.5 * Pow((d - x[k]) / Exp(x[k + 1]), 2));
            return f;
        }
    }

    [Objective]
    private readonly partial struct Growth(double[] t, double[] y)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int k = 0; k < x.Length; k += 2)
                for (int i = 0; i < t.Length; i++)
                    f += Pow((x[k] * Exp(x[k + 1] * t[i])) - y[i], 2);
            return f;
        }
    }

    [Objective]
    private readonly partial struct Decay(double[] t, double[] y)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int k = 0; k < x.Length; k += 3)
                for (int i = 0; i < t.Length; i++)
                    f += Pow((x[k] * Exp(-x[k + 1] * t[i])) + x[k + 2] - y[i], 2);
            return f;
        }
    }

    [Objective]
    private readonly partial struct Beacons
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int k = 0; k < x.Length; k += 2)
                f +=
                    Pow(Sqrt(Pow(x[k] - 1, 2) + Pow(x[k + 1], 2)) - 2, 2)
                    + Pow(Sqrt(Pow(x[k] + 1, 2) + Pow(x[k + 1], 2)) - 2, 2);
            return f;
        }
    }
}
