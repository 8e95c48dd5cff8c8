using System.Globalization;
using HpcCG.Arguments;

namespace HpcCG;

/// <summary>An element of a gradient that disagrees with the function's values.</summary>
/// <param name="Index">The element.</param>
/// <param name="Given">What the gradient says; NaN if it was never written.</param>
/// <param name="Estimated">What finite differences say.</param>
public readonly record struct GradientError(int Index, double Given, double Estimated)
{
    /// <summary>The disagreement in words.</summary>
    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"gradient[{Index}] is {Given:G6}, but finite differences give {Estimated:G6}"
        );
}

/// <summary>Checks a hand-written gradient against finite differences. Check at a point with no zeros or symmetry in it.</summary>
public static class GradientChecker
{
    private static readonly double[] RelativeSteps = [1e-4, 1e-6, 1e-2, 1e-8];

    /// <summary>The elements that are wrong, which is none for a correct gradient.</summary>
    /// <param name="objective">The function and its gradient.</param>
    /// <param name="x">The point to check at.</param>
    /// <param name="tolerance">The relative error to allow, beyond the error of the differences themselves.</param>
    public static IReadOnlyList<GradientError> Check(
        IObjective objective,
        ReadOnlySpan<double> x,
        double tolerance = 1e-6
    )
    {
        ArgumentNullException.ThrowIfNull(objective);
        Require.Above(tolerance, 0);
        double[] point = x.ToArray();
        double[] gradient = new double[x.Length];
        Array.Fill(gradient, double.NaN);
        double value = objective.ValueAndGradient(x, gradient);
        if (!double.IsFinite(value))
        {
            throw Require.Bad(nameof(x), $"The value at x is {value}, so there is no gradient to check.");
        }

        List<GradientError> errors = [];
        for (int i = 0; i < point.Length; i++)
        {
            (double estimate, double uncertainty) = Estimate(objective, point, i, value, tolerance);
            if (!(Math.Abs(gradient[i] - estimate) <= (tolerance * Math.Abs(estimate)) + (4 * uncertainty)))
            {
                errors.Add(new GradientError(i, gradient[i], estimate));
            }
        }

        return errors;
    }

    /// <inheritdoc cref="Check(IObjective, ReadOnlySpan{double}, double)"/>
    public static IReadOnlyList<GradientError> Check(
        GradientFunction objective,
        ReadOnlySpan<double> x,
        double tolerance = 1e-6
    ) => Check(new FunctionObjective(objective), x, tolerance);

    /// <summary>Richardson's extrapolation, at whichever step leaves the least doubt.</summary>
    private static (double Estimate, double Uncertainty) Estimate(
        IObjective objective,
        double[] point,
        int i,
        double value,
        double tolerance
    )
    {
        (double Estimate, double Uncertainty) best = (double.NaN, double.PositiveInfinity);
        double size = Math.Abs(point[i]);
        foreach (
            double step in RelativeSteps.SelectMany(relative =>
                size is > 0 and < 1 ? new[] { relative * size, relative } : [relative * Math.Max(size, 1)]
            )
        )
        {
            double wide = Difference(objective, point, i, step);
            double narrow = Difference(objective, point, i, step / 2);
            double uncertainty = Math.Abs(wide - narrow) + (1e-15 * Math.Abs(value) / step);
            best = uncertainty < best.Uncertainty ? (narrow + ((narrow - wide) / 3), uncertainty) : best;
            if (best.Uncertainty < tolerance * Math.Abs(best.Estimate))
            {
                break;
            }
        }

        return best;
    }

    private static double Difference(IObjective objective, double[] point, int i, double step)
    {
        double x = point[i];
        double above = x + step;
        double below = x - step;
        point[i] = above;
        double high = objective.Value(point);
        point[i] = below;
        double low = objective.Value(point);
        point[i] = x;
        return (high - low) / (above - below);
    }
}
