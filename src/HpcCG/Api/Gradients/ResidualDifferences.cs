namespace HpcCG.Gradients;

/// <summary>
/// Takes a Jacobian by differences, with no knowledge of the variables' units. Each column is the slope of a parabola through
/// three points. Its step starts as a fraction of the variable, and changes where the parabola shows that it is too long or too short.
/// </summary>
internal sealed class ResidualDifferences
{
    /// <summary>The cube root of the machine epsilon balances truncation against rounding.</summary>
    private const double RelativeStep = 6e-6;

    /// <summary>The slope's relative error from truncation is about the square of the bend, so this leaves eight digits.</summary>
    private const double LargestBend = 1e-4;

    /// <summary>A change below this share of the model's size has fewer than eight digits above rounding.</summary>
    private const double LeastChange = 1e-8;

    /// <summary>The factor between one step and the next that is tried.</summary>
    private const double StepRatio = 30;

    /// <summary>A step below this share of the variable is lost in the variable's own rounding.</summary>
    private const double ShortestStep = 1e-13;

    /// <summary>A step above this share of the variable, or of 1, says little of the slope at the point.</summary>
    private const double LongestStep = 1e-2;

    private ResidualFunction function = null!;
    private (double[]? Lower, double[]? Upper) bounds;
    private double[] point = [];
    private double[] centre = [];
    private double[] first = [];
    private double[] second = [];
    private double[] jacobian = [];
    private Column[] columns = [];

    public static double SumOfSquares(ReadOnlySpan<double> numbers)
    {
        double sum = 0;
        foreach (double number in numbers)
        {
            sum += number * number;
        }

        return sum;
    }

    /// <summary>Writes the Jacobian, row by row. No call leaves the bounds.</summary>
    public void Fill(
        ResidualFunction residuals,
        ReadOnlySpan<double> x,
        double[] atX,
        (double[]? Lower, double[]? Upper) limits,
        double[] target
    )
    {
        (function, centre, bounds, jacobian) = (residuals, atX, limits, target);
        Array.Resize(ref point, x.Length);
        Array.Resize(ref columns, x.Length);
        Array.Resize(ref first, atX.Length);
        Array.Resize(ref second, atX.Length);
        x.CopyTo(point);

        // Residuals are rounded as the model is, which is far larger than they are in a good fit.
        double modelSize = Math.Sqrt(SumOfSquares(atX));
        for (int j = 0; j < x.Length; j++)
        {
            Keep(j, Measure(j, RelativeStep * (double.IsNormal(RelativeStep * x[j]) ? Math.Abs(x[j]) : 1)));
            modelSize = double.MaxNumber(modelSize, x[j] == 0 ? 0 : columns[j].Change / RelativeStep);
        }

        for (int j = 0; j < x.Length; j++)
        {
            Refine(j, LeastChange * modelSize);
        }

        // The caller's data must not outlive its solve.
        function = null!;
    }

    private void Refine(int j, double leastChange)
    {
        double longest = LongestStep * Math.Max(Math.Abs(point[j]), 1);
        double unitStep = RelativeStep * Math.Max(Math.Abs(point[j]), 1);
        while (columns[j] is { Step: > 0 } column && column.Change < leastChange && column.Step < unitStep)
        {
            double wanted = column.Step * Math.Max(StepRatio, StepRatio * leastChange / column.Change);
            if (!TryStep(j, Math.Min(wanted, unitStep), mustBeStraighter: false))
            {
                break;
            }
        }

        // A bend comes of curvature if a shorter step lessens it, and of noise if a longer one does.
        double shortest = Math.Max(ShortestStep * Math.Abs(point[j]), 1e-300);
        bool isShortened = false;
        while (IsBent(j) && columns[j].Step / StepRatio >= shortest && TryStep(j, columns[j].Step / StepRatio))
        {
            isShortened = true;
        }

        while (!isShortened && IsBent(j) && columns[j].Step < longest)
        {
            if (!TryStep(j, Math.Min(columns[j].Step * StepRatio, longest), mustBeStraighter: columns[j].Change > 0))
            {
                break;
            }
        }
    }

    /// <summary>A column that has not changed at all may be that of a model in single precision.</summary>
    private bool IsBent(int j) => columns[j].Step > 0 && !(columns[j].Bend <= LargestBend);

    private bool TryStep(int j, double step, bool mustBeStraighter = true)
    {
        Column column = Measure(j, step);
        bool isBetter =
            column.Step != columns[j].Step
            && (mustBeStraighter ? column.Bend < columns[j].Bend / 3 : double.IsFinite(column.Change));
        if (isBetter)
        {
            Keep(j, column);
        }

        return isBetter;
    }

    /// <summary>On both sides if it can, and else on a side that has room and finite values.</summary>
    private Column Measure(int j, double step)
    {
        double below = point[j] - (bounds.Lower?[j] ?? double.NegativeInfinity);
        double above = (bounds.Upper?[j] ?? double.PositiveInfinity) - point[j];
        if (step <= Math.Min(below, above) && Through(j, -step, step, step) is var central && central.IsFinite)
        {
            return central;
        }

        (double up, double down) = (Math.Min(step, above / 2), -Math.Min(step, below / 2));
        (double wider, double narrower) = up >= -down ? (up, down) : (down, up);
        Column oneSided = Through(j, wider, 2 * wider, Math.Abs(wider));
        return oneSided.IsFinite || narrower == 0 ? oneSided : Through(j, narrower, 2 * narrower, Math.Abs(narrower));
    }

    /// <summary>Leaves in <see cref="first"/> the slopes of the parabolas through the point and two offsets from it.</summary>
    private Column Through(int j, double a, double b, double step)
    {
        (a, b) = (Sample(j, a, first), Sample(j, b, second));
        if (a == 0 || a == b)
        {
            first.AsSpan().Clear();
            return default;
        }

        (double slopes, double gaps) = (0, 0);
        for (int i = 0; i < first.Length; i++)
        {
            (double toA, double toB) = ((first[i] - centre[i]) / a, (second[i] - centre[i]) / b);
            first[i] = ((toA * b) - (toB * a)) / (b - a);
            slopes += first[i] * step * (first[i] * step);
            gaps += (toA - toB) * step * ((toA - toB) * step);
        }

        return new Column(step, Math.Sqrt(slopes), slopes > 0 ? Math.Sqrt(gaps / slopes) : double.PositiveInfinity);
    }

    /// <summary>Returns the offset as rounding and the bounds leave it.</summary>
    private double Sample(int j, double offset, double[] residuals)
    {
        double own = point[j];
        double moved = Math.Clamp(
            own + offset,
            Math.Min(own, bounds.Lower?[j] ?? double.NegativeInfinity),
            Math.Max(own, bounds.Upper?[j] ?? double.PositiveInfinity)
        );
        if (moved != own)
        {
            residuals.AsSpan().Fill(double.NaN);
            point[j] = moved;
            function(point, residuals);
            point[j] = own;
        }

        return moved - own;
    }

    private void Keep(int j, Column column)
    {
        columns[j] = column;
        for (int i = 0; i < first.Length; i++)
        {
            jacobian[(i * point.Length) + j] = first[i];
        }
    }

    /// <param name="Step">Zero where the bounds leave no room.</param>
    /// <param name="Change">The norm of the residuals' change over that step.</param>
    /// <param name="Bend">How far the two secants differ, relative to the slope.</param>
    private readonly record struct Column(double Step, double Change, double Bend)
    {
        public bool IsFinite => double.IsFinite(Change);
    }
}
