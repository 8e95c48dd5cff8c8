using HpcCG.Parameters;

namespace HpcCG.Statistics;

/// <summary>The variance of a function of the parameters, taken as linear over their errors: g' C g, for its gradient g and their covariance C.</summary>
internal static class DeltaMethod
{
    /// <summary>A step in standard errors. It suits any units, and leaves about eight digits of a function that bends over one.</summary>
    private const double Step = 1e-4;

    /// <summary>The least step, as a share of the parameter, that rounding leaves several digits of.</summary>
    private const double ShortestStep = 1e-10;

    public static (double Value, double StandardError) Of(Uncertainty errors, IObjective quantity)
    {
        if (quantity is Gradients.IBoundedGradient { IsApproximate: true })
        {
            return Of(errors, x => quantity.Value(x));
        }

        ParameterNames.CheckCount((quantity as INamedObjective)?.ParameterNames, errors.Estimates.Length);
        double[] gradient = new double[errors.Estimates.Length];
        return (quantity.ValueAndGradient(errors.Estimates, gradient), Propagate(errors, gradient));
    }

    public static (double Value, double StandardError) Of(Uncertainty errors, Func<double[], double> quantity)
    {
        double[] gradient =
        [
            .. errors.Estimates.Select((_, i) => errors.OnBound.Contains(i) ? 0 : Slope(errors, quantity, i)),
        ];
        return (quantity([.. errors.Estimates]), Propagate(errors, gradient));
    }

    /// <summary>Of a parameter with no standard error, it matters only whether the slope is zero.</summary>
    private static double Slope(Uncertainty errors, Func<double[], double> quantity, int i)
    {
        (double size, double error) = (Math.Abs(errors.Estimates[i]), errors.StandardErrors[i]);
        double step = double.IsNaN(error) ? Step * (size == 0 ? 1 : size) : Math.Max(Step * error, ShortestStep * size);
        (double[] behind, double[] ahead) = ([.. errors.Estimates], [.. errors.Estimates]);
        behind[i] -= step;
        ahead[i] += step;
        double span = ahead[i] - behind[i];
        return span == 0 ? 0 : (quantity(ahead) - quantity(behind)) / span;
    }

    /// <summary>A parameter on a bound counts as a constant. Any other that matters and has no error makes the result NaN.</summary>
    private static double Propagate(Uncertainty errors, double[] gradient)
    {
        int[] moving = [.. Enumerable.Range(0, gradient.Length).Except(errors.OnBound).Where(i => gradient[i] != 0)];
        double variance = moving.Sum(i => moving.Sum(j => gradient[i] * errors.Covariance[i, j] * gradient[j]));
        return Math.Sqrt(Math.Max(variance, 0));
    }
}
