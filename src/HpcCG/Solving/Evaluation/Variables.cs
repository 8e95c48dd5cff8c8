using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>What holds of a solve's variables throughout: their number, their bounds, and how processes divide them.</summary>
internal sealed class Variables(Ranks ranks)
{
    /// <summary>The number of variables that this process holds.</summary>
    public int Length { get; set; }

    /// <summary>The number of variables in the problem.</summary>
    public long Dimension => ranks.DimensionFor(Length);

    public Ranks Ranks => ranks;

    public Box Box { get; set; }

    public bool IsBounded => Box.Exists;

    /// <summary>The largest magnitude in the start.</summary>
    public double StartSize { get; set; }

    /// <summary>An element of a fixed direction with no symmetry, the same however the variables are divided.</summary>
    [MethodImpl(AggressiveInlining)]
    public double JitterAt(int i, int round = 0) => Jitter.At(unchecked((int)ranks.First + i), round);
}
