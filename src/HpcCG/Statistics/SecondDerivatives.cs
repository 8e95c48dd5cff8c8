using HpcCG.Arguments;
using HpcCG.Statistics;

namespace HpcCG;

/// <summary>
/// The Hessian of an objective. It is exact for a generated objective that meets no tie at the point and makes no call on x that the generator cannot read,
/// and is otherwise taken by differences of the gradient.
/// </summary>
public static class SecondDerivatives
{
    /// <summary>The Hessian at a point, times a vector.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or f is not finite at x.</exception>
    public static double[] Multiply(IObjective objective, ReadOnlySpan<double> x, ReadOnlySpan<double> vector)
    {
        if (vector.Length != x.Length)
        {
            throw Require.Bad(nameof(vector), $"The vector has {vector.Length} elements, and x has {x.Length}.");
        }

        return new Curvature(objective, x, options: null).Multiply(vector);
    }

    /// <summary>The whole Hessian at a point.</summary>
    /// <exception cref="ArgumentException">f is not finite at x.</exception>
    public static double[,] Hessian(IObjective objective, ReadOnlySpan<double> x) =>
        new Curvature(objective, x, options: null).Hessian();
}
