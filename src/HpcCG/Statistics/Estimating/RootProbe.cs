namespace HpcCG.Statistics;

/// <summary>
/// Tells the root of a sum of squares from the sum, by its values alone. Along a parameter in which the model is linear,
/// such as an amplitude or an offset, the sum is exactly a parabola, and its root is not.
/// </summary>
internal static class RootProbe
{
    /// <summary>Far above rounding, and far below what any other curve reaches by chance.</summary>
    private const double Exact = 1e-7;

    public static bool IsRoot(Curvature at, double[,] hessian) =>
        Enumerable.Range(0, hessian.GetLength(0)).Any(i => IsRootAlong(at, i, Math.Sqrt(at.Value / hessian[i, i])));

    /// <summary>Over a few such steps f doubles, so that a root is plainly no parabola. One side may be outside the bounds.</summary>
    private static bool IsRootAlong(Curvature at, int i, double step) =>
        double.IsNormal(step) && (IsRootOnSide(at, i, step) || IsRootOnSide(at, i, -step));

    private static bool IsRootOnSide(Curvature at, int i, double step)
    {
        double[] axis = Neighbourhood.Axis(at.Near.Point.Length, i);
        double ValueAfter(int steps) =>
            at.Near.ValueAt(Neighbourhood.Move(at.Near.Point, steps * step, axis)) / at.Value;
        double[] values = [1, .. Enumerable.Range(1, 3).Select(ValueAfter)];
        return Bend([.. values.Select(value => value * value)]) < Exact && Bend(values) > Math.Sqrt(Exact);
    }

    /// <summary>The third difference of four values, which is zero for a parabola.</summary>
    private static double Bend(double[] f) => Math.Abs(f[3] - (3 * f[2]) + (3 * f[1]) - f[0]);
}
