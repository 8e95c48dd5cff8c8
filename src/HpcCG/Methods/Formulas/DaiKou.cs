using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Dai and Kou (2013), in its truncated form.</summary>
[Formula("dk")]
public readonly partial struct DaiKou
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k)
    {
        double dy = Dot(k.D, k.Y);
        double beta = (Dot(k.G, k.Y) - NormSquared(k.Y) * Dot(k.G, k.D) / dy) / dy;
        return Math.Max(beta, 0.5 * Dot(k.G, k.D) / NormSquared(k.D));
    }
}
