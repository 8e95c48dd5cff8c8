using HpcCG.CompilerServices;
using HpcCG.Gradients;

namespace HpcCG.Statistics;

/// <summary>An objective around one point, within its bounds and its domain.</summary>
internal sealed class Neighbourhood(IObjective objective, double[] point, MinimizeOptions options)
{
    public double[] Point => point;

    public bool HasApproximateGradient => objective is IBoundedGradient { IsApproximate: true };

    public static double[] Move(double[] from, double step, double[] direction) =>
        [.. from.Select((value, i) => value + (step * direction[i]))];

    public static double[] Axis(int length, int i) => [.. Enumerable.Range(0, length).Select(j => j == i ? 1.0 : 0)];

    public bool IsInside(double[] x) =>
        x.Index().All(element => options.Project(element.Item, element.Index) == element.Item);

    public double[] Project(double[] x) => [.. x.Select(options.Project)];

    public double Evaluate(double[] x, double[] gradient) =>
        objective is IBoundedGradient differences
            ? differences.ValueAndGradient(x, gradient, options.Lower, options.Upper)
            : objective.ValueAndGradient(x, gradient);

    /// <summary>NaN outside the domain. Kernels give it where there are any, so that no field of the user's is written.</summary>
    public double ValueAt(double[] x) =>
        Try(
            x,
            () =>
                objective is IGeneratedObjective && !HasApproximateGradient
                    ? Evaluate(x, new double[x.Length])
                    : objective.Value(x)
        );

    /// <summary>Null outside the domain.</summary>
    public double[]? GradientAt(double[] x)
    {
        double[] gradient = new double[x.Length];
        return double.IsFinite(Try(x, () => Evaluate(x, gradient))) && Array.TrueForAll(gradient, double.IsFinite)
            ? gradient
            : null;
    }

    private double Try(double[] x, Func<double> evaluate)
    {
        try
        {
            return IsInside(x) ? evaluate() : double.NaN;
        }
        catch (Exception exception) when (exception is not (OutOfMemoryException or OperationCanceledException))
        {
            // The caller asked for no such point.
            return double.NaN;
        }
    }
}
