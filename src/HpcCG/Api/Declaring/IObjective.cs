namespace HpcCG;

/// <summary>A function to minimise, with its gradient. Use <see cref="ObjectiveAttribute"/>, or implement it by hand.</summary>
public interface IObjective
{
    /// <summary>The value at <paramref name="x"/>.</summary>
    double Value(ReadOnlySpan<double> x);

    /// <summary>The value at <paramref name="x"/>. Overwrites every element of <paramref name="gradient"/>.</summary>
    double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient);
}

/// <summary>Returns the value at <paramref name="x"/>, and overwrites every element of <paramref name="gradient"/>.</summary>
public delegate double GradientFunction(ReadOnlySpan<double> x, Span<double> gradient);
