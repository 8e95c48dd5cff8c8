namespace HpcCG.LinearAlgebra;

/// <summary>
/// What each kind of work costs, in nanoseconds of a typical core. Choices rest on these constants and on counts,
/// never on a clock, so that a solve can be repeated.
/// </summary>
internal static class Costs
{
    /// <summary>An operation of a generated vector loop, for one element.</summary>
    public const double Operation = 0.035;

    /// <summary>A value that the tape of a library from an earlier release records and replays.</summary>
    public const double TapedValue = 3;

    /// <summary>Reading or writing an element of a vector, in a loop of the runtime.</summary>
    public const double Element = 0.1;

    /// <summary>Computing and storing an entry of a matrix.</summary>
    public const double Entry = 2.5;

    public const double DenseMultiplyAdd = 0.03;

    public const double SparseMultiplyAdd = 0.06;

    /// <summary>Whatever a supernode of a sparse factor costs, however small it is.</summary>
    public const double Supernode = 100;

    /// <summary>An element of a sparse factor in a solve, or of an update that is scattered.</summary>
    public const double FactorElement = 0.6;

    /// <summary>Ordering a sparse matrix, for each entry that it is given.</summary>
    public const double OrderedEntry = 8;

    /// <summary>In an ordering: a node of a pivot's clique, and each element of its list.</summary>
    public const double OrderedNode = 20;
    public const double OrderedLink = 2;
}
