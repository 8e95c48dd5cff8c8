using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Zhang, Zhou and Li (2007). Its slope is exactly -g.g.</summary>
[Formula("tt-hs")]
public readonly partial struct ThreeTermHestenesStiefel
{
    /// <summary>The next direction.</summary>
    public Vec Direction(Step k)
    {
        double q = Dot(k.D, k.Y);
        return -k.G + Dot(k.G, k.Y) / q * k.D - Dot(k.G, k.D) / q * k.Y;
    }
}
