namespace HpcCG.Mpi;

/// <summary>Something went wrong on one rank, and every rank throws this. Where it happened, the inner exception is the original.</summary>
public sealed class ClusterException : Exception
{
    internal ClusterException(int rank, string message, Exception? inner = null)
        : base(message, inner) => Rank = rank;

    /// <summary>The rank on which it happened; of several, the lowest.</summary>
    public int Rank { get; }
}
