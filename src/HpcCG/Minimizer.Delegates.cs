using HpcCG.Arguments;

namespace HpcCG;

// The entry points for delegates, whose code the generator cannot see.
public static partial class Minimizer
{
    /// <summary>Beyond this many variables, a dense matrix has left the cache, and its factor takes a second or so.</summary>
    private const int MostVariablesForDenseFit = 1000;

    /// <summary>Minimises a function whose gradient is written by hand.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double}, IMethod, MinimizeOptions)"/>
    public static MinimizeResult Minimize(
        GradientFunction objective,
        Span<double> x,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) => Minimize(new FunctionObjective(objective), x, method, options);

    /// <summary>Minimises a function whose gradient is written by hand, by the default method.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double}, IMethod, MinimizeOptions)"/>
    public static MinimizeResult Minimize(GradientFunction objective, Span<double> x, MinimizeOptions options) =>
        Minimize(objective, x, null, options);

    /// <summary>Minimises a function whose gradient is written by hand, by a published algorithm.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double}, Preset)"/>
    public static MinimizeResult Minimize(GradientFunction objective, Span<double> x, Preset preset) =>
        Minimize(new FunctionObjective(objective), x, preset);

    /// <summary>Minimises a function that has no gradient, by <see cref="FiniteDifferences"/>. Each call gets an array of its own.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static MinimizeResult Minimize(
        Func<double[], double> objective,
        Span<double> x,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) => Minimize(FiniteDifferences.OfArrays(objective, x), x, method, options);

    /// <summary>The same, by the default method.</summary>
    /// <inheritdoc cref="Minimize(Func{double[], double}, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static MinimizeResult Minimize(Func<double[], double> objective, Span<double> x, MinimizeOptions options) =>
        Minimize(objective, x, null, options);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="Minimize(Func{double[], double}, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static MinimizeResult Minimize(Func<double[], double> objective, Span<double> x, Preset preset) =>
        Minimize(objective, x, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises a function of a span that has no gradient, by <see cref="FiniteDifferences"/>.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-2)]
    public static MinimizeResult Minimize(
        Func<ReadOnlySpan<double>, double> objective,
        Span<double> x,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) => Minimize(new FiniteDifferences(objective, x.ToArray()), x, method, options);

    /// <summary>The same, by the default method.</summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-2)]
    public static MinimizeResult Minimize(
        Func<ReadOnlySpan<double>, double> objective,
        Span<double> x,
        MinimizeOptions options
    ) => Minimize(objective, x, null, options);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="Minimize(Func{ReadOnlySpan{double}, double}, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-2)]
    public static MinimizeResult Minimize(
        Func<ReadOnlySpan<double>, double> objective,
        Span<double> x,
        Preset preset
    ) => Minimize(objective, x, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises the sum of the squares of residuals that a delegate computes.</summary>
    /// <param name="function">Fills the residuals at a point.</param>
    /// <param name="x">The start. Afterwards it is the best point found, even if the function threw.</param>
    /// <param name="residuals">How many residuals there are.</param>
    /// <param name="method">By default, the steps of Levenberg and Marquardt, for up to 1000 variables.</param>
    /// <param name="options">Tolerance, limits, bounds and the rest.</param>
    /// <param name="jacobian">The residuals' derivatives. Without it they are taken by differences.</param>
    /// <exception cref="ArgumentException">An argument makes no sense. Nothing has been evaluated.</exception>
    public static MinimizeResult MinimizeResiduals(
        ResidualFunction function,
        Span<double> x,
        int residuals,
        IMethod? method = null,
        MinimizeOptions? options = null,
        JacobianFunction? jacobian = null
    ) => Minimize(new ResidualObjective(function, residuals, jacobian), x, ForDenseFit(method), options);

    /// <summary>The same, by the default method.</summary>
    /// <inheritdoc cref="MinimizeResiduals(ResidualFunction, Span{double}, int, IMethod, MinimizeOptions, JacobianFunction)"/>
    [OverloadResolutionPriority(-1)]
    public static MinimizeResult MinimizeResiduals(
        ResidualFunction function,
        Span<double> x,
        int residuals,
        MinimizeOptions options,
        JacobianFunction? jacobian = null
    ) => MinimizeResiduals(function, x, residuals, null, options, jacobian);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizeResiduals(ResidualFunction, Span{double}, int, IMethod, MinimizeOptions, JacobianFunction)"/>
    [OverloadResolutionPriority(-1)]
    public static MinimizeResult MinimizeResiduals(
        ResidualFunction function,
        Span<double> x,
        int residuals,
        Preset preset,
        JacobianFunction? jacobian = null
    ) => MinimizeResiduals(function, x, residuals, Require.NotNull(preset).Method, preset.Options, jacobian);

    /// <summary>A delegate's Jacobian is dense, and costs more than its factor does.</summary>
    private static IMethod ForDenseFit(IMethod? method) =>
        method is null or Methods.Auto ? new Methods.Auto(MostVariablesForDenseFit) : method;
}
