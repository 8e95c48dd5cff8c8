namespace HpcCG.Vectors;

/// <summary>A fixed direction with no symmetry, for probes that must not line up with a problem's own structure.</summary>
internal static class Jitter
{
    /// <summary>A number of either sign, with a magnitude from 0.5 to 1. Each round gives other numbers.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double At(int index, int round = 0)
    {
        ulong bits = ((ulong)(uint)index + 1 + ((ulong)round << 32)) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
        const ulong signAndFraction = 0x800F_FFFF_FFFF_FFFF;
        const ulong exponentOfHalf = 0x3FE0_0000_0000_0000;
        return BitConverter.UInt64BitsToDouble((bits & signAndFraction) | exponentOfHalf);
    }
}
