using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Fletcher and Reeves (1964).</summary>
[Formula("fr")]
public readonly partial struct FletcherReeves
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.G) / Dot(k.PreviousG, k.PreviousG);
}
