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

    /// <summary>Whether f fails to rise along a direction, of any length, as its curvature says that it does.</summary>
    public bool IsUndetermined(double[] direction) =>
        OneError(direction) is { } error && (IsFlatOnOneSide(error) || RisesTooSoon(error));

    /// <summary>Whether f stays level on one side.</summary>
    public bool IsFlat(double[] direction) => OneError(direction) is { } error && IsFlatOnOneSide(error);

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
        bool IsLevel(double step) =>
            Math.Abs(at.Near.ValueAt(Neighbourhood.Move(at.Near.Point, step, error)) - at.Value) < NoRise * rise;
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
