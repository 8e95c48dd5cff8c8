using HpcCG.Arguments;
using HpcCG.Batching;
using HpcCG.Constrained;
using HpcCG.Evaluation;
using HpcCG.Parameters;

namespace HpcCG;

// The entry points for many solves at once. An overload is generic in its method so that no call can fit both it and the one before.
public static partial class Minimizer
{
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
        IReadOnlyList<string>? names = (objectives[0] as INamedObjective)?.ParameterNames;
        ParameterNames.CheckCount(names, size);
        if (options is { Fixed.Count: > 0 })
        {
            new FixedParameters(options, size).Hold(names, points[..size]);
        }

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

    /// <summary>The same, with the method before the options, as everywhere else.</summary>
    /// <inheritdoc cref="MinimizeMany{TObjective}(ReadOnlySpan{TObjective}, Span{double}, Span{MinimizeResult}, MinimizeOptions, IMethod)"/>
    [OverloadResolutionPriority(-1)]
    public static void MinimizeMany<TObjective, TMethod>(
        ReadOnlySpan<TObjective> objectives,
        Span<double> points,
        Span<MinimizeResult> results,
        TMethod method,
        MinimizeOptions? options = null
    )
        where TObjective : IObjective
        where TMethod : IMethod? => MinimizeMany<TObjective>(objectives, points, results, options, method);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizeMany{TObjective}(ReadOnlySpan{TObjective}, Span{double}, Span{MinimizeResult}, MinimizeOptions, IMethod)"/>
    [OverloadResolutionPriority(-1)]
    public static void MinimizeMany<TObjective>(
        ReadOnlySpan<TObjective> objectives,
        Span<double> points,
        Span<MinimizeResult> results,
        Preset preset
    )
        where TObjective : IObjective =>
        MinimizeMany(objectives, points, results, Require.NotNull(preset).Options, preset.Method);

    /// <summary>Minimises one objective from many starts in a box, as a batch, to find its distinct minima.</summary>
    /// <param name="objective">The function. One that is written by hand is called on one thread, unless the options give a number of threads.</param>
    /// <param name="lower">The least value of each variable.</param>
    /// <param name="upper">The greatest. The box is also the bounds, unless the options have their own.</param>
    /// <param name="starts">The number of starts.</param>
    /// <param name="seed">The same seed gives the same starts, and the same result.</param>
    /// <param name="options">As for a batch.</param>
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
        where TObjective : IObjective =>
        MinimizeFromManyStarts(objective, lower, upper, starts, seed, (IMethod?)null, options);

    /// <summary>The same, by a published algorithm.</summary>
    /// <inheritdoc cref="MinimizeFromManyStarts{TObjective}(TObjective, ReadOnlySpan{double}, ReadOnlySpan{double}, int, int, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static ManyStartsResult MinimizeFromManyStarts<TObjective>(
        TObjective objective,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        int starts,
        int seed,
        Preset preset
    )
        where TObjective : IObjective =>
        MinimizeFromManyStarts(objective, lower, upper, starts, seed, Require.NotNull(preset).Method, preset.Options);

    /// <summary>The same, by a method of your choice.</summary>
    /// <inheritdoc cref="MinimizeFromManyStarts{TObjective}(TObjective, ReadOnlySpan{double}, ReadOnlySpan{double}, int, int, MinimizeOptions)"/>
    public static ManyStartsResult MinimizeFromManyStarts<TObjective, TMethod>(
        TObjective objective,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        int starts = 100,
        int seed = 0,
        TMethod? method = default,
        MinimizeOptions? options = null
    )
        where TObjective : IObjective
        where TMethod : IMethod?
    {
        ManyStarts box = new([.. lower], [.. upper]);
        double[] points = box.Draw(starts, seed);
        options ??= new();
        if (options.Fixed.Count > 0)
        {
            throw Require.Bad(
                nameof(options.Fixed),
                $"Fixed keeps a parameter at its start, and these starts are drawn. Give it the same lower and upper value instead."
            );
        }

        options = options.HasBounds ? options : options with { LowerBounds = [.. lower], UpperBounds = [.. upper] };

        // Code that runs as the user wrote it may keep state between calls.
        CompilerServices.ObjectiveHost host = Hosts.Bind(null, objective);
        bool isPure = host.Shape.ListsItsData && !ConstraintSource.IsIn(objective);
        options = options.Threads == 0 && !isPure ? options with { Threads = 1 } : options;
        var results = new MinimizeResult[starts];
        MinimizeMany<TObjective>([.. Enumerable.Repeat(objective, starts)], points, results, options, method);
        return box.Collect(points, [.. results.Select(result => result with { Names = host.Names })]);
    }
}
