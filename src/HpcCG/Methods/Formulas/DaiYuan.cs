using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Dai and Yuan (1999).</summary>
[Formula("dy")]
public readonly partial struct DaiYuan
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.G) / Dot(k.D, k.Y);
}
