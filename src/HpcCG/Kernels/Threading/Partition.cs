namespace HpcCG.Threading;

/// <summary>
/// Cuts a range into parts by its work alone. Partial sums are added in the order of the parts, so a result does not
/// depend on how many threads ran them.
/// </summary>
internal readonly struct Partition
{
    /// <summary>A few microseconds: enough to pay for handing a part to another core.</summary>
    private const double WorkPerPart = 120_000;
    private const int Granule = 64;
    private const int WidestVector = 8;

    private readonly int from;
    private readonly int to;
    private readonly long size;

    [MethodImpl(AggressiveInlining)]
    public Partition(int from, int to, double work, int mostParts = WorkerPool.MostParts)
    {
        this.from = from;
        this.to = to;
        size = (long)to - from;
        Count = size > 0 ? 1 : 0;
        if (size > 1 && work >= 2 * WorkPerPart)
        {
            // Parts grow with the problem, since each has two edges to mend. A power of two divides evenly among most teams.
            double parts = work / WorkPerPart;
            long wanted = 1L << Math.ILogB(Math.Min(mostParts, parts < 8 ? parts : Math.Sqrt(8 * parts)));
            long even = (size + wanted - 1) / wanted;
            int granule =
                even >= 8 * Granule ? Granule
                : even >= 2 * WidestVector ? WidestVector
                : 1;
            long rounded = (even + granule - 1) & -granule;
            Count = (int)((size + rounded - 1) / rounded);
            size = rounded;
        }
    }

    public int Count { get; }

    public int Start(int part) => (int)Math.Min(to, from + (part * size));
}
