using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using HpcCG.Arguments;

namespace HpcCG;

/// <summary>The uncertainty of a fit whose parameters are a record. A derived quantity may then be a function of that record.</summary>
/// <typeparam name="TParameters">The record.</typeparam>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Uncertainty<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters> : Uncertainty
{
    /// <inheritdoc cref="Uncertainty()"/>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Uncertainty() { }

    /// <inheritdoc cref="Uncertainty.StandardErrorOf(IObjective)"/>
    public double StandardErrorOf(Func<TParameters, double> quantity) => base.StandardErrorOf(OfArray(quantity));

    /// <inheritdoc cref="Uncertainty.IntervalOf(IObjective, double, double)"/>
    public ConfidenceInterval IntervalOf(
        Func<TParameters, double> quantity,
        double level = UsualLevel,
        double noise = 0
    ) => base.IntervalOf(OfArray(quantity), level, noise);

    private static Func<double[], double> OfArray(Func<TParameters, double> quantity)
    {
        Require.NotNull(quantity);
        return x => quantity(ParameterRecord.FromArray<TParameters>(x));
    }
}
