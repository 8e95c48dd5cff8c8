namespace HpcCG.Samples.Mpi;

/// <summary>The rows of a picture that one rank owns.</summary>
public sealed record Strip(int Width, int Height, int FirstRow, int Rows)
{
    public long FirstPixel => (long)FirstRow * Width;

    /// <summary>The row below, which the next rank owns.</summary>
    public long[] Ghosts =>
        Rows == 0 || FirstRow + Rows == Height
            ? []
            : [.. Enumerable.Range(Rows * Width, Width).Select(offset => FirstPixel + offset)];

    public static Strip Of(Cluster cluster, int width, int height)
    {
        int FirstRowOf(int rank) => (int)((long)height * rank / cluster.Size);
        int first = FirstRowOf(cluster.Rank);
        return new Strip(width, height, first, FirstRowOf(cluster.Rank + 1) - first);
    }
}
