using System.Buffers;
using HpcCG.Arguments;
using HpcCG.Gradients;

namespace HpcCG;

/// <summary>
/// An objective for a function that has no gradient, such as one that calls a library. It takes central differences,
/// so a gradient costs two calls for each variable and has about ten good digits. It keeps within a solve's bounds.
/// </summary>
public sealed class FiniteDifferences : IObjective, IBoundedGradient
{
    // The cube root of the machine epsilon balances truncation against rounding.
    private const double RelativeStep = 6e-6;
    private const double RelativeStepForSingle = 5e-3;

    /// <summary>The ratio by which a step grows while it is too fine to be seen.</summary>
    private const double Widening = 4;

    private readonly Func<ReadOnlySpan<double>, double> function;
    private readonly double typicalSize;
    private readonly double[]? start;

    /// <summary>Wraps a function.</summary>
    /// <param name="function">The value at a point.</param>
    /// <param name="typicalSize">A variable smaller than this is stepped as if it had this size.</param>
    public FiniteDifferences(Func<ReadOnlySpan<double>, double> function, double typicalSize = 1)
    {
        ArgumentNullException.ThrowIfNull(function);
        this.function = function;
        this.typicalSize = Require.Above(typicalSize, 0);
    }

    /// <summary>For a caller who cannot give a typical size. A variable that starts below 1, and not at zero, shows its own.</summary>
    internal FiniteDifferences(Func<ReadOnlySpan<double>, double> function, double[] start)
        : this(function) => this.start = start;

    bool IBoundedGradient.IsApproximate => true;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => function(x);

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
        double[] rented = ArrayPool<double>.Shared.Rent(x.Length);
        Span<double> point = rented.AsSpan(0, x.Length);
        x.CopyTo(point);
        double value = function(x);
        for (int i = 0; i < x.Length; i++)
        {
            gradient[i] = Derivative(
                point,
                i,
                value,
                lower?[i] ?? double.NegativeInfinity,
                upper?[i] ?? double.PositiveInfinity
            );
            point[i] = x[i];
        }

        ArrayPool<double>.Shared.Return(rented);
        return value;
    }

    /// <summary>The function gets a copy of each point, which it may keep or change.</summary>
    internal static FiniteDifferences OfArrays(Func<double[], double> objective, ReadOnlySpan<double> start)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return new(x => objective(x.ToArray()), start.ToArray());
    }

    private static bool IsSingle(double value) => (float)value == value;

    /// <summary>A longer step where the function is computed in single precision, whose rounding would swamp the usual one.</summary>
    private double StepFor(Span<double> point, int i, double value, double lower, double upper)
    {
        double x = point[i];
        double typical = start?[i] is { } first and not 0 ? Math.Min(Math.Abs(first), typicalSize) : typicalSize;
        double size = Math.Max(Math.Abs(x), typical);
        if (!IsSingle(value))
        {
            return RelativeStep * size;
        }

        point[i] =
            x + (RelativeStep * size) <= upper ? x + (RelativeStep * size) : Math.Max(lower, x - (RelativeStep * size));
        double nearby = function(point);
        point[i] = x;
        return (IsSingle(nearby) ? RelativeStepForSingle : RelativeStep) * size;
    }

    /// <summary>The slope of a parabola through three points: either side of x, or both on the side that has room and values.</summary>
    private double Derivative(Span<double> point, int i, double value, double lower, double upper)
    {
        double x = point[i];
        double h = StepFor(point, i, value, lower, upper);
        double central =
            x - h >= lower && x + h <= upper ? Central(point, i, value, h, Math.Min(x - lower, upper - x)) : double.NaN;
        if (double.IsFinite(central) || !double.IsFinite(value))
        {
            return central;
        }

        double left = Math.Max(lower, x - (2 * h));
        double right = Math.Min(upper, x + (2 * h));
        (double first, double second) = right - x >= x - left ? (right, left) : (left, right);
        double oneSided = first == x ? 0 : Parabola(point, i, value, (x + first) / 2, first);
        return double.IsFinite(oneSided) || second == x
            ? oneSided
            : Parabola(point, i, value, (x + second) / 2, second);
    }

    /// <summary>Where the function is rounded, it stays level over a short step or makes a single jump.</summary>
    private double Central(Span<double> point, int i, double value, double h, double room)
    {
        double x = point[i];
        (double behind, double ahead) = (ValueAt(point, i, x - h), ValueAt(point, i, x + h));
        double jumped = behind == value ? ahead : behind;
        bool isStair =
            (behind == value || ahead == value)
            && (
                jumped == value || (2 * h <= room && ValueAt(point, i, x + ((behind == value ? 2 : -2) * h)) == jumped)
            );
        return isStair ? AcrossStairs(point, i, value, h, room) : Slope(x, value, x - h, behind, x + h, ahead);
    }

    /// <summary>The slope over a step that spans several stairs, if that step leads down. Otherwise the function really is level.</summary>
    private double AcrossStairs(Span<double> point, int i, double value, double h, double room)
    {
        double x = point[i];
        double longest = Math.Min(room, Math.Max(Math.Abs(x), typicalSize));
        double slope = 0;
        for (h *= Widening; h <= longest; h *= Widening)
        {
            (double behind, double ahead) = (ValueAt(point, i, x - h), ValueAt(point, i, x + h));
            bool hadSlope = slope != 0;
            if (Math.Min(behind, ahead) < value && double.IsFinite(behind + ahead))
            {
                slope = (ahead - behind) / (2 * h);
            }

            if (hadSlope && behind != value && ahead != value)
            {
                break;
            }
        }

        return slope;
    }

    private double ValueAt(Span<double> point, int i, double element)
    {
        double x = point[i];
        point[i] = element;
        double value = function(point);
        point[i] = x;
        return value;
    }

    private double Parabola(Span<double> point, int i, double value, double a, double b) =>
        Slope(point[i], value, a, ValueAt(point, i, a), b, ValueAt(point, i, b));

    private static double Slope(double x, double value, double a, double atA, double b, double atB) =>
        (((atA - value) / (a - x) * (b - x)) - ((atB - value) / (b - x) * (a - x))) / (b - a);
}
