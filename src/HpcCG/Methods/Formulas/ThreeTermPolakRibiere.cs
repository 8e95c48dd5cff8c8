using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Zhang, Zhou and Li (2006). Its slope is exactly -g.g.</summary>
[Formula("tt-prp")]
public readonly partial struct ThreeTermPolakRibiere
{
    /// <summary>The next direction.</summary>
    public Vec Direction(Step k)
    {
        double q = NormSquared(k.PreviousG);
        return -k.G + Dot(k.G, k.Y) / q * k.D - Dot(k.G, k.D) / q * k.Y;
    }
}
