using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>One scaled DFP update of the identity: Al-Naemi (2022), equation (15).</summary>
[Formula("ml-dfp")]
public readonly partial struct MemorylessDfp
{
    /// <summary>The next direction.</summary>
    public Vec Direction(Step k)
    {
        double ys = Dot(k.Y, k.S);
        return -(ys / NormSquared(k.S)) * (k.G + Dot(k.G, k.S) / ys * k.S - Dot(k.G, k.Y) / NormSquared(k.Y) * k.Y);
    }
}
