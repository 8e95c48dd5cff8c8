using System.Runtime.CompilerServices;
using HpcCG.Arguments;

namespace HpcCG.Mpi;

// Options alone, or a preset, in place of a method and options. Their low priority leaves a null to mean no method.
public sealed partial class Cluster
{
    /// <summary>Minimises by the default method.</summary>
    /// <inheritdoc cref="MinimizeSum(IObjective, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizeSum(IObjective objective, Span<double> x, MinimizeOptions options) =>
        MinimizeSum(objective, x, null, options);

    /// <summary>Minimises by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizeSum(IObjective, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizeSum(IObjective objective, Span<double> x, Preset preset) =>
        MinimizeSum(objective, x, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises by the default method.</summary>
    /// <inheritdoc cref="MinimizePartitioned(IObjective, Span{double}, ReadOnlySpan{long}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizePartitioned(
        IObjective objective,
        Span<double> x,
        ReadOnlySpan<long> ghosts,
        MinimizeOptions options
    ) => MinimizePartitioned(objective, x, ghosts, null, options);

    /// <summary>Minimises by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizePartitioned(IObjective, Span{double}, ReadOnlySpan{long}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizePartitioned(
        IObjective objective,
        Span<double> x,
        ReadOnlySpan<long> ghosts,
        Preset preset
    ) => MinimizePartitioned(objective, x, ghosts, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises by the default method.</summary>
    /// <inheritdoc cref="MinimizeSum(GradientFunction, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizeSum(GradientFunction objective, Span<double> x, MinimizeOptions options) =>
        MinimizeSum(objective, x, null, options);

    /// <summary>Minimises by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizeSum(GradientFunction, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizeSum(GradientFunction objective, Span<double> x, Preset preset) =>
        MinimizeSum(objective, x, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises by the default method.</summary>
    /// <inheritdoc cref="MinimizePartitioned(GradientFunction, Span{double}, ReadOnlySpan{long}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizePartitioned(
        GradientFunction objective,
        Span<double> x,
        ReadOnlySpan<long> ghosts,
        MinimizeOptions options
    ) => MinimizePartitioned(objective, x, ghosts, null, options);

    /// <summary>Minimises by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizePartitioned(GradientFunction, Span{double}, ReadOnlySpan{long}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult MinimizePartitioned(
        GradientFunction objective,
        Span<double> x,
        ReadOnlySpan<long> ghosts,
        Preset preset
    ) => MinimizePartitioned(objective, x, ghosts, Require.NotNull(preset).Method, preset.Options);
}
