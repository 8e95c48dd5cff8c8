using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>The hybrid of Hestenes-Stiefel and Dai-Yuan: Dai and Yuan (2001).</summary>
[Formula("hs-dy")]
public readonly partial struct HybridHsDy
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Math.Max(0, Math.Min(Dot(k.G, k.Y) / Dot(k.D, k.Y), Dot(k.G, k.G) / Dot(k.D, k.Y)));
}
