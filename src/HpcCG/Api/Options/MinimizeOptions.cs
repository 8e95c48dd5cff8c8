using System.Diagnostics.CodeAnalysis;

namespace HpcCG;

/// <summary>The settings of a solve. Immutable, and safe to share between threads.</summary>
public sealed record MinimizeOptions
{
    /// <summary>
    /// The solve has converged when the norm of the gradient, projected onto any bounds, is at most this.
    /// With none, the solve goes on until the variables themselves are accurate, whatever their units.
    /// </summary>
    public double? GradientTolerance { get; init; }

    /// <summary>The norm that the tolerance and the result use.</summary>
    public NormKind Norm { get; init; }

    /// <summary>The most steps to take: 100,000 by default.</summary>
    public int MaxIterations { get; init; } = 100_000;

    /// <summary>The most points to evaluate, the start included.</summary>
    public int MaxEvaluations { get; init; } = int.MaxValue;

    /// <summary>How long to run. It is checked before each evaluation after the first, and while a matrix is made.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Ends the solve with <see cref="MinimizeStatus.Cancelled"/> within about one pass.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>The most threads for a large pass. The default, 0, means one for each core. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>The least value of each variable, which may be negative infinity. The array is copied.</summary>
    public double[]? LowerBounds
    {
        get => (double[]?)Lower?.Clone();
        init => Lower = (double[]?)value?.Clone();
    }

    /// <summary>The greatest value of each variable, which may be infinity. The array is copied.</summary>
    public double[]? UpperBounds
    {
        get => (double[]?)Upper?.Clone();
        init => Upper = (double[]?)value?.Clone();
    }

    /// <summary>The names of the parameters that keep the values that they have in the start. The list is copied.</summary>
    public IReadOnlyList<string> Fixed
    {
        get;
        init => field = value is null or [] ? Array.Empty<string>() : [.. value];
    } = Array.Empty<string>();

    /// <summary>The line search. By default, a strong Wolfe search with the approximate conditions.</summary>
    public LineSearch? LineSearch { get; init; }

    /// <summary>The first step that each search tries. By default the search chooses.</summary>
    public FirstStep? FirstStep { get; init; }

    /// <summary>When to forget earlier directions. By default, <see cref="RestartRule.Adaptive"/> for a formula, and never for a quasi-Newton method.</summary>
    public RestartRule? Restart { get; init; }

    /// <summary>Whether to rescale each accepted step by a secant, at one more evaluation, as Muord and Ali (2024) do.</summary>
    public bool Accelerate { get; init; }

    /// <summary>For a formula or the default method. By default a formula has none, and the default method decides as it goes.</summary>
    public Preconditioner? Preconditioner { get; init; }

    /// <summary>
    /// Whether to compare the generated kernels with the objective's own <c>Value</c>. If they differ at the start, the solve throws
    /// <see cref="InvalidOperationException"/>; at the answer, it fails. By default they are compared in a Debug build, and wherever
    /// they rest on a library's model, on data that the method writes, or on a call that could not be read.
    /// </summary>
    public bool? CheckKernels { get; init; }

    /// <summary>Called after each iteration, or in a batch after each problem. Return true to go on, and false to stop.</summary>
    public Func<IterationState, bool>? Callback { get; init; }

    internal double[]? Lower { get; private init; }

    internal double[]? Upper { get; private init; }

    /// <summary>The timestamp from which the time limit runs, where that is not the start of each solve.</summary>
    internal long? StartedAt { get; init; }

    /// <summary>Whether a <see cref="Solver"/> writes the bounds anew for each solve.</summary>
    internal bool HasMovingBounds { get; init; }

    internal bool HasBounds => Lower is not null || Upper is not null;

    /// <summary>A copy whose <see cref="LowerBounds"/> are the numbers of a record.</summary>
    public MinimizeOptions WithLowerBounds<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters>(
        TParameters lower
    ) => this with { LowerBounds = ParameterRecord.ToArray(lower) };

    /// <summary>A copy whose <see cref="UpperBounds"/> are the numbers of a record.</summary>
    public MinimizeOptions WithUpperBounds<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters>(
        TParameters upper
    ) => this with { UpperBounds = ParameterRecord.ToArray(upper) };

    /// <summary>The nearest value within a variable's bounds.</summary>
    [MethodImpl(AggressiveInlining)]
    internal double Project(double value, int variable) =>
        HasBounds
            ? Math.Clamp(
                value,
                Lower?[variable] ?? double.NegativeInfinity,
                Upper?[variable] ?? double.PositiveInfinity
            )
            : value;
}

/// <summary>A way to measure the gradient.</summary>
public enum NormKind
{
    /// <summary>The largest magnitude of an element.</summary>
    Maximum,

    /// <summary>The root of the sum of squares.</summary>
    Euclidean,
}

/// <summary>When a method forgets its earlier directions.</summary>
public enum RestartRule
{
    /// <summary>Only when a direction is not downhill.</summary>
    None,

    /// <summary>When |g.gPrev| is at least 0.2 g.g (Powell, 1977).</summary>
    Powell,

    /// <summary>After as many steps as there are variables.</summary>
    EveryN,

    /// <summary>When |g.gPrev| is at least 0.5 g.g after three steps, or when f has just turned quadratic.</summary>
    Adaptive,
}
