namespace HpcCG.Constrained;

/// <summary>Where to evaluate for a difference in one variable.</summary>
internal static class Stencil
{
    /// <summary>The cube root of rounding, at which a parabola's errors from rounding and from curvature are equal.</summary>
    private const double RelativeStep = 6e-6;

    /// <summary>A variable that is nearer zero may only be passing through it.</summary>
    private const double LeastSize = 0.01;

    /// <summary>Two points within the bounds: one on each side if there is room, and else both on the roomier one.</summary>
    public static (double Near, double Far) Around(double x, double lower, double upper)
    {
        double step = RelativeStep * Math.Max(Math.Abs(x), LeastSize);
        if (x - step >= lower && x + step <= upper)
        {
            return (x + step, x - step);
        }

        double far = upper - x >= x - lower ? Math.Min(x + (2 * step), upper) : Math.Max(x - (2 * step), lower);
        return (x + ((far - x) / 2), far);
    }
}
