namespace HpcCG.Searches;

/// <summary>
/// Closes in on a minimum along a line. The low end is downhill and low enough; the high end, once there is one,
/// is uphill, too high or not finite. So a point that meets Wolfe's conditions always lies between them.
/// </summary>
internal struct Bracket(LinePoint origin, double noise)
{
    public const int MostTrials = 60;

    private LinePoint low = origin;
    private LinePoint beforeLow = origin;
    private LinePoint high = new(double.PositiveInfinity, double.NaN, double.NaN);
    private double widthBefore = double.PositiveInfinity;
    private double widthTwoBefore = double.PositiveInfinity;
    private double growth = 4;

    public readonly bool HasCollapsed => high.Step - low.Step <= 1e-11 * low.Step;

    /// <summary>Takes a trial that was not accepted, and returns the next step to try.</summary>
    public double Narrow(LinePoint trial, bool isLowEnough)
    {
        if (isLowEnough && trial.Slope < 0 && trial.Value <= low.Value + noise)
        {
            beforeLow = low;
            low = trial;
        }
        else
        {
            high = trial;
        }

        return double.IsInfinity(high.Step) ? Extrapolate() : Interpolate();
    }

    private double Extrapolate()
    {
        double secant = low.Step + ((low.Step - beforeLow.Step) * low.Slope / (beforeLow.Slope - low.Slope));
        bool isFlattening = low.Slope > beforeLow.Slope;

        // A secant that keeps falling short, as on an exponential, is overruled.
        double least = beforeLow.Step > 0 && low.Slope < 0.2 * beforeLow.Slope ? 2 * low.Step : low.Step;
        double step = isFlattening ? Math.Clamp(secant, least, 25 * growth * low.Step) : growth * low.Step;
        growth = isFlattening ? growth : Math.Min(4 * growth, 1e6);
        return step;
    }

    private double Interpolate()
    {
        double width = high.Step - low.Step;
        bool isSlow = width > 0.66 * widthTwoBefore;
        widthTwoBefore = widthBefore;
        widthBefore = width;
        double fraction =
            isSlow ? double.NaN
            : double.IsNaN(high.Value) ? BackOff()
            : Model(width);
        return fraction is > 0 and < 1 ? low.Step + (fraction * width)
            : low.Step > 0 && high.Step > 10 * low.Step ? Math.Sqrt(low.Step) * Math.Sqrt(high.Step)
            : low.Step + (0.5 * width);
    }

    /// <summary>Nothing is known of a point that is not finite, so retreat from it ever faster.</summary>
    private double BackOff()
    {
        double fraction = 1 / growth;
        growth = Math.Min(4 * growth, 1e12);
        return low.Step > 0 ? double.NaN : fraction;
    }

    /// <summary>Where a cubic through both ends is least, as a fraction of the way; by the slopes alone if the values are noise.</summary>
    private readonly double Model(double width)
    {
        double rise = high.Value - low.Value;
        double first = low.Slope * width;
        double last = high.Slope * width;
        if (last > 0 && Math.Max(-first, last) < 1e4 * noise)
        {
            return first / (first - last);
        }

        double quadratic = first / (2 * (first - rise));
        double scale = 1 / Math.Max(Math.Abs(rise), Math.Max(-first, Math.Abs(last)));
        double b = ((3 * rise) - (2 * first) - last) * scale;
        double a = (first + last - (2 * rise)) * scale;
        double root = Math.Sqrt((b * b) - (3 * a * first * scale));
        double cubic = b >= 0 ? -first * scale / (b + root) : (root - b) / (3 * a);

        // Against a wall steeper than a cubic, the cubic barely retreats and the quadratic retreats to nothing.
        return rise > 0 && cubic > 2 * quadratic
            ? Math.Min(cubic, Math.Max(Math.Cbrt(quadratic) / 2, 0.01))
            : Math.Min(cubic, 0.999);
    }
}
