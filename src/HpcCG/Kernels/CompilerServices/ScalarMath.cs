namespace HpcCG.CompilerServices;

/// <summary>Functions and derivatives that have no public name.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ScalarMath
{
    /// <summary>An adjoint times a partial derivative. A value that nothing used may have had a partial of NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Chain(double adjoint, double partial)
    {
        double product = adjoint * partial;
        return double.IsNaN(product) && (adjoint == 0 || partial == 0) ? 0 : product;
    }

    [MethodImpl(AggressiveInlining)]
    public static double RoundToSingle(double a) => (float)a;

    public static double Trigamma(double a) => Reflections.Trigamma(a);

    public static double Tetragamma(double a) => Reflections.Tetragamma(a);

    public static double InverseMillsRatio(double a) => SpecialFunctions<OneLane>.InverseMillsRatio(new(a)).Sum();

    /// <summary>The slope of a function that cannot be read, by differences.</summary>
    /// <param name="others">Its other arguments.</param>
    /// <param name="at">The argument that moves.</param>
    /// <param name="rounding">The relative rounding of its numbers.</param>
    /// <param name="function">The function.</param>
    public static double Slope<TOthers>(
        TOthers others,
        double at,
        double rounding,
        Func<TOthers, double, double> function
    )
    {
        double fraction = Math.Cbrt(rounding);
        double step = fraction * (at == 0 ? 1 : Math.Abs(at));
        double ahead = ValueAt(others, at + step, function, double.NaN);
        double behind = ValueAt(others, at - step, function, double.NaN);

        // An argument that is passing through zero tells nothing of its scale.
        while (step < fraction && Math.Abs(ahead - behind) <= 0.01 * fraction * Math.Abs(ahead))
        {
            step = Math.Min(fraction, Math.Max(100 * step, fraction * rounding));
            ahead = ValueAt(others, at + step, function, double.NaN);
            behind = ValueAt(others, at - step, function, double.NaN);
        }

        return double.IsFinite(ahead - behind) ? (ahead - behind) / (2 * step)
            : double.IsFinite(ahead) ? (ahead - function(others, at)) / step
            : (function(others, at) - behind) / step;
    }

    /// <summary>The same for each element of an array. They are NaN where its length changes.</summary>
    public static double[] Slopes<TOthers>(
        TOthers others,
        double at,
        double rounding,
        Func<TOthers, double, double[]> function
    )
    {
        // Each element chooses its own steps, and most choose the same.
        Dictionary<double, double[]?> results = [];
        double[] here = results[at] = function(others, at);
        double Element(int k, double moved)
        {
            if (!results.TryGetValue(moved, out double[]? result))
            {
                results[moved] = result = ValueAt(others, moved, function!, outside: (double[]?)null);
            }

            return result?.Length == here.Length ? result[k] : double.NaN;
        }

        return [.. here.Select((_, k) => Slope(k, at, rounding, Element))];
    }

    private static T ValueAt<TOthers, T>(TOthers others, double at, Func<TOthers, double, T> function, T outside)
    {
        try
        {
            return function(others, at);
        }
        catch (Exception exception) when (exception is ArgumentException or ArithmeticException)
        {
            // The user asked for no such point: it lies outside the function's domain.
            return outside;
        }
    }
}
