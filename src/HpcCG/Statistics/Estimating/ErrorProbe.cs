namespace HpcCG.Statistics;

/// <summary>
/// A standard error is the distance over which f rises by a set amount. Where f only levels off, as towards a minimum at
/// infinity, its curvature still gives a distance, which means nothing. So this goes and looks.
/// </summary>
internal sealed class ErrorProbe
{
    /// <summary>A rise under this fraction of the one predicted is none.</summary>
    private const double NoRise = 1e-2;

    /// <summary>Within this fraction of a standard error, even a sharply curved valley does not give the whole rise.</summary>
    private const double Close = 1e-3;

    /// <summary>A rise under this fraction of H x^2 means residuals below 1e-8 of the data, where rounding could mislead.</summary>
    private const double LeastRise = 1e-16;

    /// <summary>J'J leaves out the curvature of the residuals, so a true rise may be this many times more or less than predicted.</summary>
    private const double Mismatch = 10;

    /// <summary>Two distances that agree to this fraction on the shape of f are unlikely to do so by noise.</summary>
    private const double Agreement = 0.1;

    /// <summary>Fractions of a standard error. Noise may hide a parabola at the first, and higher terms at the last.</summary>
    private static readonly double[] Fractions = [Close, 3e-3, 1e-2, 3e-2, 0.1, 0.3];

    private readonly Curvature at;
    private readonly double[,] matrix;
    private readonly double rise;
    private readonly bool canTell;

    public ErrorProbe(Curvature at, double[,] matrix, double scale)
    {
        this.at = at;
        this.matrix = matrix;
        rise = scale / 2;
        canTell = rise > LeastRise * at.Near.Point.Select((x, i) => Math.Abs(matrix[i, i]) * x * x).Max();
    }

    /// <summary>Whether the rounding of f itself leaves some digits of the rise.</summary>
    private bool IsAboveRounding => rise > 1e-12 * Math.Abs(at.Value);

    /// <summary>Whether f fails to rise along a direction, of any length, as its curvature says that it does.</summary>
    public bool IsUndetermined(double[] direction) =>
        OneError(direction) is { } error && (IsFlatOnOneSide(error) || RisesTooSoon(error));

    /// <summary>Whether f stays level on one side.</summary>
    public bool IsFlat(double[] direction) => OneError(direction) is { } error && IsFlatOnOneSide(error);

    /// <summary>
    /// Whether f is at no distance the parabola that its curvature describes. A parameter that runs off to infinity may be stopped
    /// by the noise of terms that cancel, and f is then too noisy even to look level.
    /// </summary>
    public bool IsNoParabola(double[] direction) =>
        IsAboveRounding
        && OneError(direction) is { } error
        && !Fractions.Any(fraction => MayBeParabola(error, fraction));

    /// <summary>Whether f rises on both sides in proportion to the distance, which no curvature describes.</summary>
    public bool IsKink(double[] direction) =>
        IsAboveRounding
        && OneError(direction) is { } error
        && RelativeRise(error, Close) is > Mismatch and var near
        && Math.Abs((2 * RelativeRise(error, 2 * Close)) - near) < Agreement * near
        && !IsUndetermined(direction);

    private bool MayBeParabola(double[] error, double fraction) =>
        !at.Near.IsInside(Neighbourhood.Move(at.Near.Point, 2 * fraction, error))
        || !at.Near.IsInside(Neighbourhood.Move(at.Near.Point, -2 * fraction, error))
        || (
            RelativeRise(error, fraction) is > 1 / Mismatch and < Mismatch and var near
            && Math.Abs(RelativeRise(error, 2 * fraction) - near) < Agreement * near
        );

    /// <summary>The mean rise of the two sides, in which any slope cancels, over the one that is predicted.</summary>
    private double RelativeRise(double[] error, double fraction) =>
        (Change(error, fraction) + Change(error, -fraction)) / (2 * rise * fraction * fraction);

    private double Change(double[] error, double step) =>
        at.Near.ValueAt(Neighbourhood.Move(at.Near.Point, step, error)) - at.Value;

    private double[]? OneError(double[] direction)
    {
        int[] moved = [.. Enumerable.Range(0, direction.Length).Where(i => direction[i] != 0)];
        double curvature = moved.Sum(i => moved.Sum(j => direction[i] * matrix[i, j] * direction[j]));
        double length = Math.Sqrt(2 * rise) / Math.Sqrt(curvature);
        return canTell && double.IsFinite(length) ? [.. direction.Select(element => length * element)] : null;
    }

    // Two distances, since a slope that is left may cancel the rise at one.
    private bool IsFlatOnOneSide(double[] error)
    {
        bool IsLevel(double step) => Math.Abs(Change(error, step)) < NoRise * rise;
        return (IsLevel(1) && IsLevel(3)) || (IsLevel(-1) && IsLevel(-3));
    }

    /// <summary>A side that a bound cuts short can show only that f has risen, and one outside the domain nothing.</summary>
    private bool RisesTooSoon(double[] error)
    {
        bool? HasRisen(double step)
        {
            double[] x = Neighbourhood.Move(at.Near.Point, step, error);
            double change = at.Near.ValueAt(at.Near.Project(x)) - at.Value;
            return change > rise ? true
                : double.IsNaN(change) || !at.Near.IsInside(x) ? null
                : false;
        }

        (bool? ahead, bool? behind) = (HasRisen(Close), HasRisen(-Close));
        return ahead != false && behind != false && (ahead ?? behind) == true;
    }
}
