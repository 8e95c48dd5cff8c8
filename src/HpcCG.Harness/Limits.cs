namespace HpcCG.Harness;

/// <summary>What the harness refuses at once, instead of running out of memory later.</summary>
public static class Limits
{
    /// <summary>The most variables.</summary>
    public const int Variables = 500_000_000;

    /// <summary>The largest input file, in bytes.</summary>
    public const int FileBytes = 200_000_000;

    private const int VectorsOfATypicalSolve = 8;

    internal static void CheckSize(int n)
    {
        double needed = (double)VectorsOfATypicalSolve * sizeof(double) * n,
            available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (n > Variables || (n > 1_000_000 && needed > available))
        {
            throw new InputException(
                Invariant(
                    $"n = {n} is too large. It needs about {needed / 1e9:F1} GB, this machine has {available / 1e9:F1} GB, and the limit on any machine is n = {Variables}."
                )
            );
        }
    }
}
