namespace HpcCG;

/// <summary>A delegate as an objective. It has no value without a gradient.</summary>
internal readonly struct FunctionObjective(GradientFunction objective) : IObjective
{
    private readonly GradientFunction function = objective ?? throw new ArgumentNullException(nameof(objective));

    public double Value(ReadOnlySpan<double> x) => function(x, new double[x.Length]);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient) => function(x, gradient);
}
