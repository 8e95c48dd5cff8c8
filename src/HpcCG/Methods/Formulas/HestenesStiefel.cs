using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Hestenes and Stiefel (1952). Latif and Al-Baali (2022) misprint its denominator.</summary>
[Formula("hs")]
public readonly partial struct HestenesStiefel
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.Y) / Dot(k.D, k.Y);
}
