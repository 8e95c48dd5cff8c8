namespace HpcCG.CompilerServices;

/// <summary>One outermost loop of a pass.</summary>
/// <param name="kernel">Its number among the objective's kernels.</param>
/// <param name="from">Its first iteration.</param>
/// <param name="to">One past its last.</param>
/// <param name="sums">How many totals it adds up.</param>
/// <param name="work">Roughly the operations in an iteration.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Sweep(int kernel, int from, int to, int sums, double work)
{
    public SweepKind Kind { get; init; }

    /// <summary>For an updating sweep, iteration i reads from element Stride * i + Start on.</summary>
    public int Stride { get; init; }

    public int Start { get; init; }

    public bool IsSerial { get; init; }

    /// <summary>For a sweep of the gradient, its whole work in operations on one lane of a vector.</summary>
    public double Cost { get; init; }

    internal int Kernel => kernel;

    internal int From => from;

    internal int To => to;

    internal int Sums => sums;

    internal double TotalWork => work * ((long)to - from);
}

[EditorBrowsable(EditorBrowsableState.Never)]
public enum SweepKind
{
    /// <summary>It only adds up totals.</summary>
    Sums,

    /// <summary>It adds to elements of the gradient or the Hessian.</summary>
    Scatters,

    /// <summary>Its vector loop overwrites a stretch of the gradient.</summary>
    WritesGradient,

    /// <summary>Its vector loop moves x and d ahead of itself.</summary>
    Updates,
}
