using HpcCG.Arguments;
using HpcCG.Batching;
using HpcCG.Constrained;
using HpcCG.Evaluation;
using HpcCG.Threading;

namespace HpcCG;

/// <summary>Finds a local minimum. For many solves of one size with no allocation, keep a <see cref="Solver"/>.</summary>
public static class Minimizer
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

    /// <summary>Minimises an objective by a published algorithm.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="x">The start; afterwards, the best point found.</param>
    /// <param name="preset">A method with its paper's settings.</param>
    public static MinimizeResult Minimize<TObjective>(TObjective objective, Span<double> x, Preset preset)
        where TObjective : IObjective
    {
        ArgumentNullException.ThrowIfNull(preset);
        return Minimize(objective, x, preset.Method, preset.Options);
    }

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

    /// <summary>Solves many problems of one size, on several threads. With <see cref="ObjectiveAttribute.Batch"/>, each SIMD lane takes one too.</summary>
    /// <param name="objectives">The problems. Different ones may be called at the same time.</param>
    /// <param name="points">Their starts, one after another; afterwards, their best points.</param>
    /// <param name="results">Receives how each ended. A result does not depend on the other problems, or on the threads.</param>
    /// <param name="options">The time limit is for the whole batch, and the callback runs after each problem. The rest apply to each problem.</param>
    /// <param name="method">A method other than the default, which runs the problems singly.</param>
    /// <exception cref="ArgumentException">An argument makes no sense. Nothing has been evaluated.</exception>
    /// <exception cref="BatchException">An objective, or the callback, threw.</exception>
    public static unsafe void MinimizeMany<TObjective>(
        ReadOnlySpan<TObjective> objectives,
        Span<double> points,
        Span<MinimizeResult> results,
        MinimizeOptions? options = null,
        IMethod? method = null
    )
        where TObjective : IObjective
    {
        int count = objectives.Length;
        if (results.Length != count)
        {
            throw Require.Bad(nameof(results), $"There are {count} objectives, and room for {results.Length} results.");
        }

        if (count == 0 ? !points.IsEmpty : points.IsEmpty || points.Length % count != 0)
        {
            throw Require.Bad(
                nameof(points),
                $"{points.Length} numbers cannot be the starts of {count} problems of one size."
            );
        }

        if (count == 0)
        {
            return;
        }

        // A solver refuses bad options here, before any problem can be blamed for them.
        int size = new Solver(points.Length / count, method, options).Dimension;
        if (ConstraintSource.IsIn(objectives[0]))
        {
            Solving.ConstraintCheck.Run(method ?? Methods.Auto.Instance, options ?? new());
        }

#pragma warning disable CS8500 // Pinning keeps even objects that hold references in place.
        fixed (TObjective* first = objectives)
        fixed (double* x = points)
        fixed (MinimizeResult* ends = results)
#pragma warning restore CS8500
        {
            new Batch<TObjective>(first, x, ends, count, size, options ?? new()) { Method = method }.Solve();
        }
    }

    /// <summary>Minimises one objective from many starts in a box, as a batch, to find its distinct minima.</summary>
    /// <param name="objective">The function. One that is written by hand is called on one thread, unless the options give a number of threads.</param>
    /// <param name="lower">The least value of each variable.</param>
    /// <param name="upper">The greatest. The box is also the bounds, unless the options have their own.</param>
    /// <param name="starts">The number of starts.</param>
    /// <param name="seed">The same seed gives the same starts, and the same result.</param>
    /// <param name="options">As for <see cref="MinimizeMany"/>.</param>
    /// <exception cref="ArgumentException">An argument makes no sense. Nothing has been evaluated.</exception>
    /// <exception cref="BatchException">The objective, or the callback, threw.</exception>
    public static ManyStartsResult MinimizeFromManyStarts<TObjective>(
        TObjective objective,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        int starts = 100,
        int seed = 0,
        MinimizeOptions? options = null
    )
        where TObjective : IObjective
    {
        ManyStarts box = new([.. lower], [.. upper]);
        double[] points = box.Draw(starts, seed);
        options ??= new();
        options = options.HasBounds ? options : options with { LowerBounds = [.. lower], UpperBounds = [.. upper] };

        // Code that runs as the user wrote it may keep state between calls.
        bool isPure = Hosts.Bind(null, objective).Shape.ListsItsData && !ConstraintSource.IsIn(objective);
        options = options.Threads == 0 && !isPure ? options with { Threads = 1 } : options;
        var results = new MinimizeResult[starts];
        MinimizeMany<TObjective>([.. Enumerable.Repeat(objective, starts)], points, results, options);
        return box.Collect(points, results);
    }
}
