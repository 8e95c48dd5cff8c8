using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>The same construction on Liu and Storey (1991). Its slope is exactly -g.g.</summary>
[Formula("tt-ls")]
public readonly partial struct ThreeTermLiuStorey
{
    /// <summary>The next direction.</summary>
    public Vec Direction(Step k)
    {
        double q = -Dot(k.PreviousG, k.D);
        return -k.G + Dot(k.G, k.Y) / q * k.D - Dot(k.G, k.D) / q * k.Y;
    }
}
