using HpcCG.Arguments;
using HpcCG.Gradients;

namespace HpcCG;

/// <summary>Overwrites every element of <paramref name="residuals"/> with the model's error at one observation.</summary>
public delegate void ResidualFunction(ReadOnlySpan<double> x, Span<double> residuals);

/// <summary>The same, for variables that are a record of doubles.</summary>
public delegate void ResidualFunction<in TParameters>(TParameters parameters, Span<double> residuals);

/// <summary>Sets <c>jacobian[i * x.Length + j]</c> to the derivative of residual i by variable j. It is all zeros beforehand.</summary>
public delegate void JacobianFunction(ReadOnlySpan<double> x, Span<double> jacobian);

/// <summary>
/// The sum of the squares of residuals that a delegate computes. <c>Minimizer.MinimizeResiduals</c> makes one. Make it
/// yourself for a <see cref="Solver"/>, a batch or an <see cref="Uncertainty"/>.
/// </summary>
public class ResidualObjective : IObjective, IBoundedGradient
{
    /// <summary>Wraps a function.</summary>
    /// <param name="function">The residuals at a point.</param>
    /// <param name="residuals">How many there are.</param>
    /// <param name="jacobian">Their derivatives. Without it they are taken by differences, at two calls or more for each variable.</param>
    public ResidualObjective(ResidualFunction function, int residuals, JacobianFunction? jacobian = null)
    {
        ArgumentNullException.ThrowIfNull(function);
        (Function, Count, Jacobian) = (function, Require.InRange(residuals, 1, int.MaxValue), jacobian);
    }

    bool IBoundedGradient.IsApproximate => Jacobian is null;

    internal ResidualFunction Function { get; }

    internal JacobianFunction? Jacobian { get; }

    internal int Count { get; }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => new ResidualPoint().Evaluate(this, x);

    /// <inheritdoc/>
    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        ((IBoundedGradient)this).ValueAndGradient(x, gradient, null, null);

    double IBoundedGradient.ValueAndGradient(
        ReadOnlySpan<double> x,
        Span<double> gradient,
        double[]? lower,
        double[]? upper
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(gradient.Length, x.Length, nameof(gradient));
        ResidualPoint point = new();
        double value = point.Differentiate(this, x, (lower, upper));
        point.WriteGradient(gradient);
        return value;
    }
}
