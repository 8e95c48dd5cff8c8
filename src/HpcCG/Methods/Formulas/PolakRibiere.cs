using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Polak and Ribière (1969), and Polyak (1969).</summary>
[Formula("prp")]
public readonly partial struct PolakRibiere
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.Y) / Dot(k.PreviousG, k.PreviousG);
}
