using System.Diagnostics.CodeAnalysis;
using HpcCG.Arguments;
using HpcCG.Gradients;
using HpcCG.Solving;

namespace HpcCG;

// The entry points for variables that are a record. Their low priority keeps an array from being taken for one.
public static partial class Minimizer
{
    /// <summary>Minimises an objective whose variables are a record of doubles.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="start">The start.</param>
    /// <param name="method">A formula or another method; by default, <see cref="Methods.Auto"/>.</param>
    /// <param name="options">Tolerance, limits, bounds, fixed parameters and the rest.</param>
    /// <returns>The best point found, and how the solve ended.</returns>
    /// <exception cref="ArgumentException">An argument makes no sense. Nothing has been evaluated.</exception>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> Minimize<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(IObjective<TParameters> objective, TParameters start, IMethod? method = null, MinimizeOptions? options = null)
    {
        options ??= new();
        double[] x = RecordSolve.Start(objective, start, options);
        return RecordSolve.End(objective, x, options, Minimize(objective, x.AsSpan(), method, options));
    }

    /// <summary>The same, by the default method.</summary>
    /// <inheritdoc cref="Minimize{TParameters}(IObjective{TParameters}, TParameters, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> Minimize<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(IObjective<TParameters> objective, TParameters start, MinimizeOptions options) =>
        Minimize(objective, start, null, options);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="Minimize{TParameters}(IObjective{TParameters}, TParameters, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> Minimize<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(IObjective<TParameters> objective, TParameters start, Preset preset) =>
        Minimize(objective, start, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises a function of a record of doubles, by <see cref="FiniteDifferences"/>.</summary>
    /// <inheritdoc cref="Minimize{TParameters}(IObjective{TParameters}, TParameters, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> Minimize<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(
        Func<TParameters, double> objective,
        TParameters start,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) => Minimize(new RecordDifferences<TParameters>(Require.NotNull(objective), start), start, method, options);

    /// <summary>The same, by the default method.</summary>
    /// <inheritdoc cref="Minimize{TParameters}(Func{TParameters, double}, TParameters, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> Minimize<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(Func<TParameters, double> objective, TParameters start, MinimizeOptions options) =>
        Minimize(objective, start, null, options);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="Minimize{TParameters}(Func{TParameters, double}, TParameters, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> Minimize<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(Func<TParameters, double> objective, TParameters start, Preset preset) =>
        Minimize(objective, start, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises the sum of the squares of residuals that a delegate computes from a record of doubles.</summary>
    /// <param name="function">Fills the residuals. Their derivatives are taken by differences.</param>
    /// <param name="start">The start.</param>
    /// <param name="residuals">How many residuals there are.</param>
    /// <param name="method">By default, the steps of Levenberg and Marquardt.</param>
    /// <param name="options">Tolerance, limits, bounds, fixed parameters and the rest.</param>
    /// <exception cref="ArgumentException">An argument makes no sense. Nothing has been evaluated.</exception>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> MinimizeResiduals<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(
        ResidualFunction<TParameters> function,
        TParameters start,
        int residuals,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) =>
        Minimize(
            new RecordResiduals<TParameters>(Require.NotNull(function), residuals),
            start,
            ForDenseFit(method),
            options
        );

    /// <summary>The same, by the default method.</summary>
    /// <inheritdoc cref="MinimizeResiduals{TParameters}(ResidualFunction{TParameters}, TParameters, int, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> MinimizeResiduals<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(ResidualFunction<TParameters> function, TParameters start, int residuals, MinimizeOptions options) =>
        MinimizeResiduals(function, start, residuals, null, options);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizeResiduals{TParameters}(ResidualFunction{TParameters}, TParameters, int, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-3)]
    public static MinimizeResult<TParameters> MinimizeResiduals<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(ResidualFunction<TParameters> function, TParameters start, int residuals, Preset preset) =>
        MinimizeResiduals(function, start, residuals, Require.NotNull(preset).Method, preset.Options);
}
