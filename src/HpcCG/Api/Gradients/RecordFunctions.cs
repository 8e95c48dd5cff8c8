using System.Diagnostics.CodeAnalysis;

namespace HpcCG.Gradients;

/// <summary>A function of a record, with a gradient by differences.</summary>
internal sealed class RecordDifferences<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters>(
    Func<TParameters, double> function,
    TParameters start
) : IObjective<TParameters>, IBoundedGradient
{
    private readonly FiniteDifferences differences = new(
        x => function(ParameterRecord.FromArray<TParameters>(x)),
        ParameterRecord.ToArray(start)
    );

    public IReadOnlyList<string> ParameterNames => ParameterRecord.NamesOf<TParameters>();

    public bool IsApproximate => true;

    public double Value(ReadOnlySpan<double> x) => differences.Value(x);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        differences.ValueAndGradient(x, gradient);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient, double[]? lower, double[]? upper) =>
        ((IBoundedGradient)differences).ValueAndGradient(x, gradient, lower, upper);
}

/// <summary>The residuals of a record.</summary>
internal sealed class RecordResiduals<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters>(
    ResidualFunction<TParameters> function,
    int residuals
)
    : ResidualObjective((x, r) => function(ParameterRecord.FromArray<TParameters>(x), r), residuals),
        IObjective<TParameters>
{
    public IReadOnlyList<string> ParameterNames => ParameterRecord.NamesOf<TParameters>();
}
