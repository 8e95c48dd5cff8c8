using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Liu and Storey (1991).</summary>
[Formula("ls")]
public readonly partial struct LiuStorey
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.Y) / -Dot(k.PreviousG, k.D);
}
