namespace HpcCG.Preconditioning;

/// <summary>What an interior-point step aims at.</summary>
/// <param name="product">The product of each slack and its multiplier.</param>
/// <param name="predicted">The predictor's change in the variables, whose second-order error is to be made up; or null.</param>
internal readonly unsafe struct BarrierAim(double product, double* predicted)
{
    public double Product => product;

    public double* Predicted => predicted;
}

/// <summary>The slacks and multipliers of the lower bounds, or of the upper. A variable without such a bound has a multiplier of zero.</summary>
/// <param name="bounds">The bounds.</param>
/// <param name="opposite">Those of the other side.</param>
/// <param name="sign">1 for lower bounds, and -1 for upper.</param>
/// <param name="x">The current point.</param>
/// <param name="step">The step from it so far.</param>
/// <param name="slacks">Room for the distances from the bounds. They are positive even while the step oversteps.</param>
/// <param name="multipliers">Room for the forces of the bounds.</param>
/// <param name="length">The number of variables.</param>
internal unsafe struct BoundSide(
    double* bounds,
    double* opposite,
    double sign,
    double* x,
    double* step,
    double* slacks,
    double* multipliers,
    int length
)
{
    /// <summary>A step onto a bound is lengthened by this fraction, so that rounding cannot leave it short.</summary>
    private const double Overstep = 1e-12;

    /// <summary>The slack times the multiplier, over the two's sizes at the start, at which a bound is as likely to hold as not.</summary>
    private double evenRatio;

    /// <summary>The bounds that are finite, and do not fix their variable.</summary>
    public int Count { get; private set; }

    [MethodImpl(AggressiveOptimization)]
    public readonly double MeasureOvershoot()
    {
        double largest = 0;
        for (int i = 0; i < length; i++)
        {
            largest = double.MaxNative(largest, -Distance(i));
        }

        return largest;
    }

    /// <summary>Gives each slack at least this size, and each the same product with its multiplier. Returns the gap: the sum of those.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Begin(double least, double product)
    {
        Count = 0;
        for (int i = 0; i < length; i++)
        {
            bool isBound = double.IsFinite(bounds[i]) && bounds[i] != opposite[i];
            slacks[i] = isBound ? Math.Max(Distance(i), least) : 0;
            multipliers[i] = isBound ? product / slacks[i] : 0;
            Count += isBound ? 1 : 0;
        }

        evenRatio = product / (least * least);
        return Count * product;
    }

    [MethodImpl(AggressiveOptimization)]
    public readonly void AddBarrier(double* diagonal)
    {
        for (int i = 0; i < length && Count > 0; i++)
        {
            diagonal[i] += multipliers[i] > 0 ? multipliers[i] / slacks[i] : 0;
        }
    }

    /// <summary>Adds the force that each bound would exert if the variables stayed still.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly void AddPull(BarrierAim aim, double* pull)
    {
        for (int i = 0; i < length && Count > 0; i++)
        {
            pull[i] += multipliers[i] > 0 ? sign * (multipliers[i] + Changes(i, aim, 0).Multiplier) : 0;
        }
    }

    /// <summary>The longest multiple of a change that leaves no slack or multiplier negative.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly double LongestStep(BarrierAim aim, double* change)
    {
        double longest = double.MaxValue;
        for (int i = 0; i < length && Count > 0; i++)
        {
            if (multipliers[i] > 0)
            {
                (double slack, double multiplier) = Changes(i, aim, change[i]);
                longest = -slack * longest > slacks[i] ? slacks[i] / -slack : longest;
                longest = -multiplier * longest > multipliers[i] ? multipliers[i] / -multiplier : longest;
            }
        }

        return longest;
    }

    /// <summary>The gap after a multiple of the predictor's change.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly double GapAfter(double multiple, double* predicted)
    {
        double gap = 0;
        for (int i = 0; i < length && Count > 0; i++)
        {
            if (multipliers[i] > 0)
            {
                (double slack, double multiplier) = Changes(i, default, predicted[i]);
                gap += (slacks[i] + (multiple * slack)) * (multipliers[i] + (multiple * multiplier));
            }
        }

        return gap;
    }

    /// <summary>Takes a multiple of a change, before the step itself does, and returns the gap.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly double Advance(double multiple, BarrierAim aim, double* change)
    {
        double gap = 0;
        for (int i = 0; i < length && Count > 0; i++)
        {
            if (multipliers[i] > 0)
            {
                (double slack, double multiplier) = Changes(i, aim, change[i]);
                slacks[i] += multiple * slack;
                multipliers[i] += multiple * multiplier;
                gap += slacks[i] * multipliers[i];
            }
        }

        return gap;
    }

    /// <summary>Puts on its bound each variable whose slack has shrunk more than its multiplier.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly void Snap()
    {
        for (int i = 0; i < length && Count > 0; i++)
        {
            step[i] = multipliers[i] > evenRatio * slacks[i] ? (1 + Overstep) * (bounds[i] - x[i]) : step[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private readonly double Distance(int i) => sign * (x[i] - bounds[i] + step[i]);

    /// <summary>Newton's changes in a slack and its multiplier, given that of the variable.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly (double Slack, double Multiplier) Changes(int i, BarrierAim aim, double change)
    {
        double inverse = 1 / slacks[i];
        double shortfall = Distance(i) - slacks[i];
        double product = aim.Product;
        if (aim.Predicted is not null)
        {
            double predicted = (sign * aim.Predicted[i]) + shortfall;
            product += predicted * multipliers[i] * (1 + (predicted * inverse));
        }

        double slack = (sign * change) + shortfall;
        return (slack, ((product - (multipliers[i] * slack)) * inverse) - multipliers[i]);
    }
}
