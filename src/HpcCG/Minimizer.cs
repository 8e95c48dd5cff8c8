using HpcCG.Arguments;
using HpcCG.Evaluation;
using HpcCG.Threading;

namespace HpcCG;

/// <summary>Finds a local minimum. For many solves of one size with no allocation, keep a <see cref="Solver"/>.</summary>
public static partial class Minimizer
{
    /// <summary>The width of the widest vectors that this process uses: 64 where it has none.</summary>
    public static int VectorBits => Vectors.Hardware.VectorBits;

    /// <summary>Minimises an objective.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="x">The start. Afterwards it is the best point found, even if the objective threw.</param>
    /// <param name="method">A formula or another method; by default, <see cref="Methods.Auto"/>.</param>
    /// <param name="options">Tolerance, limits, bounds and the rest.</param>
    /// <returns>How the solve ended. Only bad arguments, and the caller's own code, throw.</returns>
    /// <exception cref="ArgumentException">An argument makes no sense. Nothing has been evaluated.</exception>
    public static MinimizeResult Minimize<TObjective>(
        TObjective objective,
        Span<double> x,
        IMethod? method = null,
        MinimizeOptions? options = null
    )
        where TObjective : IObjective
    {
        if (x.IsEmpty)
        {
            throw new ArgumentException("x must have at least one element.", nameof(x));
        }

        SolveContext context = ThreadCache<SolveContext>.Take();
        try
        {
            return new Solver(x.Length, method, options, context).Minimize(objective, x);
        }
        finally
        {
            context.ForgetCollectibleTypes();
            ThreadCache<SolveContext>.Keep(context, context.Bytes);
        }
    }

    /// <summary>Minimises an objective by the default method.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double}, IMethod, MinimizeOptions)"/>
    public static MinimizeResult Minimize<TObjective>(TObjective objective, Span<double> x, MinimizeOptions options)
        where TObjective : IObjective => Minimize(objective, x, null, options);

    /// <summary>Minimises an objective by a published algorithm.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="x">The start; afterwards, the best point found.</param>
    /// <param name="preset">A method with its paper's settings.</param>
    public static MinimizeResult Minimize<TObjective>(TObjective objective, Span<double> x, Preset preset)
        where TObjective : IObjective => Minimize(objective, x, Require.NotNull(preset).Method, preset.Options);

    /// <summary>Minimises over variables that are kept in single precision. The solve itself is in double precision.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static MinimizeResult Minimize<TObjective>(
        TObjective objective,
        Span<float> x,
        IMethod? method = null,
        MinimizeOptions? options = null
    )
        where TObjective : IObjective
    {
        double[] wide = Array.ConvertAll(x.ToArray(), value => (double)value);
        try
        {
            return Minimize(objective, wide, method, options);
        }
        finally
        {
            CompilerServices.Data.ToSingles(wide).CopyTo(x);
        }
    }

    /// <summary>The same, by the default method.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{float}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-2)]
    public static MinimizeResult Minimize<TObjective>(TObjective objective, Span<float> x, MinimizeOptions options)
        where TObjective : IObjective => Minimize(objective, x, null, options);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{float}, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-2)]
    public static MinimizeResult Minimize<TObjective>(TObjective objective, Span<float> x, Preset preset)
        where TObjective : IObjective => Minimize(objective, x, Require.NotNull(preset).Method, preset.Options);
}
