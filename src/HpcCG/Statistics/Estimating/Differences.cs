namespace HpcCG.Statistics;

/// <summary>
/// Products with the Hessian by differences. A variable's size says nothing of the width of the features that it moves, so each
/// step is found by trial: it is the one whose curvature changes least when it is halved.
/// </summary>
internal sealed class Differences(Neighbourhood near, double value)
{
    /// <summary>Each trial step is this many times the last.</summary>
    private const double Spacing = 8;

    /// <summary>A curvature that no step can measure better than this is that of a kink, or of noise.</summary>
    private const double Rough = 1e-2;

    private const double Epsilon = 1e-16;

    /// <summary>For a gradient that is itself taken by differences, the step in each variable.</summary>
    private Step[] Axes =>
        field ??= [.. Enumerable.Range(0, X.Length).Select(i => FindStep(Unit(i), ValueCurvature, order: 2))];

    private double[] X => near.Point;

    public double[] Unit(int i) => Neighbourhood.Axis(X.Length, i);

    /// <summary>The gradient at the point, with steps that suit the function.</summary>
    public double[]? Gradient() => GradientAt(X);

    /// <summary>The product, and whether the curvature along the vector is there but cannot be measured.</summary>
    public (double[] Product, bool IsRough) Multiply(double[] vector)
    {
        if (Array.TrueForAll(vector, element => element == 0))
        {
            return (vector, false);
        }

        if (near.HasApproximateGradient)
        {
            (Step axis, double share) = Axes.Zip(vector).MinBy(pair => pair.First.Length / Math.Abs(pair.Second));
            return (Difference(vector, axis.Length / Math.Abs(share)), axis.IsRough);
        }

        // The error of a central difference falls with the square of the step, which the second one extrapolates away.
        Step step = FindStep(vector, (along, length) => Dot(along, Difference(along, length)), order: 1);
        double[] wide = Difference(vector, step.Length);
        return ([.. Difference(vector, step.Length / 2).Zip(wide, (a, b) => a + ((a - b) / 3))], step.IsRough);
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    /// <summary>Central differences, or second-order ones on the side that is within the bounds and the domain.</summary>
    private static double[]? Derivative(Func<double, double[]?> at, double step)
    {
        double[]? ahead = at(step);
        double[]? behind = at(-step);
        if (ahead is not null && behind is not null)
        {
            return [.. ahead.Zip(behind, (a, b) => (a - b) / (2 * step))];
        }

        step = ahead is null ? -step : step;
        return (ahead ?? behind) is { } close && at(2 * step) is { } far && at(0) is { } here
            ? [.. here.Select((g, i) => ((4 * close[i]) - far[i] - (3 * g)) / (2 * step))]
            : null;
    }

    private double[] Difference(double[] vector, double step) =>
        Derivative(t => GradientAt(Neighbourhood.Move(X, t, vector)), step) ?? new double[X.Length];

    private double[]? GradientAt(double[] x) =>
        !near.HasApproximateGradient ? near.GradientAt(x)
        : double.IsFinite(near.ValueAt(x)) ? [.. Axes.Select((axis, i) => Slope(x, Unit(i), axis.Length)?[0] ?? 0)]
        : null;

    private double[]? Slope(double[] x, double[] along, double step) =>
        Derivative(
            t => near.ValueAt(Neighbourhood.Move(x, t, along)) is var f && double.IsFinite(f) ? [f] : null,
            step
        );

    private double ValueCurvature(double[] along, double step) =>
        Derivative(t => Slope(Neighbourhood.Move(X, t, along), along, step), step)?[0] ?? 0;

    /// <param name="along">The direction.</param>
    /// <param name="curvatureAt">The second derivative along it, as a step measures it.</param>
    /// <param name="order">How many differences that takes, one of another.</param>
    private Step FindStep(double[] along, Func<double[], double, double> curvatureAt, int order)
    {
        double largest = along.Max(Math.Abs);
        double size = along.Select((v, i) => Math.Abs(v / largest * X[i])).Max() / largest;
        double reach = Math.Max(size, 1 / largest);
        double first = (order == 1 ? 1e-5 : 1e-4) * (size > 0 ? size : reach);
        Step best = new(1e-4 * reach, double.PositiveInfinity, IsRough: false);
        bool Improves(double length)
        {
            double curvature = curvatureAt(along, length / 2);
            double rounding =
                Epsilon * ((size / length) + Math.Pow(Math.Abs(value / curvature) / (length * length), order / 2.0));
            double error = Math.Abs((curvatureAt(along, length) / curvature) - 1) + rounding;
            bool matters = Math.Abs(curvature) * length * length > 1e-14 * Math.Abs(value);
            Step step = new(length, error, error > Rough && matters) { AbsoluteError = error * Math.Abs(curvature) };
            best = step.IsBetterThan(best) ? step : best;
            return best.Error > (order == 1 ? 1e-8 : 1e-7);
        }

        bool goesOn = Improves(first);
        for (double length = first * Spacing; goesOn && length <= 0.1 * reach; length *= Spacing)
        {
            goesOn = Improves(length) && !(best.Error < Rough && length > Spacing * best.Length);
        }

        goesOn = best.Length <= first || !(best.Error < Rough);
        for (double length = first / Spacing; goesOn && best.Error > 1e-8 && length >= 1e-8 * first; length /= Spacing)
        {
            goesOn = Improves(length) && !(best.Error < Rough && length < best.Length / Spacing);
        }

        return best;
    }

    /// <summary>A step, and the relative error of the curvature that it gives.</summary>
    private readonly record struct Step(double Length, double Error, bool IsRough)
    {
        public double AbsoluteError { get; init; } = double.PositiveInfinity;

        /// <summary>No step measures a curvature of zero to any relative accuracy.</summary>
        public bool IsBetterThan(Step other) =>
            Math.Min(Error, other.Error) < Rough ? Error < other.Error : AbsoluteError < other.AbsoluteError;
    }
}
