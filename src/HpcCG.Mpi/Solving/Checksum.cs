namespace HpcCG.Mpi.Solving;

/// <summary>Tells arrays apart across processes. <see cref="HashCode"/> cannot, as each process seeds it differently.</summary>
internal static class Checksum
{
    public static ulong Of(ReadOnlySpan<double> values)
    {
        ulong hash = 0;
        foreach (ulong bits in MemoryMarshal.Cast<double, ulong>(values))
        {
            hash = ulong.RotateLeft((hash + bits + 1) * 0x9E3779B97F4A7C15, 29);
        }

        return hash;
    }
}
