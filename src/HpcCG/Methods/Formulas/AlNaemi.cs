using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Al-Naemi (2022), equation (18). That prints s.s for d.d, but its derivation and both proofs give d.d.</summary>
[Formula("gh")]
public readonly partial struct AlNaemi
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.Y) / Dot(k.D, k.Y) - Dot(k.G, k.D) / NormSquared(k.D);
}
