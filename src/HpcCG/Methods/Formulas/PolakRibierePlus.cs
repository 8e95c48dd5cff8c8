using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Polak-Ribière kept from going negative: Gilbert and Nocedal (1992).</summary>
[Formula("prp+")]
public readonly partial struct PolakRibierePlus
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Math.Max(0, Dot(k.G, k.Y) / Dot(k.PreviousG, k.PreviousG));
}
