using HpcCG.Mpi;

namespace HpcCG.Tests.Mpi;

/// <summary>The rows, or the variables, that one rank holds.</summary>
internal readonly record struct Share(int Start, int End)
{
    public int Length => End - Start;

    public static Share All(int length) => new(0, length);
}

internal static class Shares
{
    public static Share ShareOf(this Cluster cluster, int length) =>
        new(length * cluster.Rank / cluster.Size, length * (cluster.Rank + 1) / cluster.Size);

    public static T[] In<T>(this T[] all, Share share) => [.. all.AsSpan(share.Start, share.Length)];
}
