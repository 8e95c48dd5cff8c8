using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>One BFGS update of the identity: Shanno (1978).</summary>
[Formula("ml-bfgs")]
public readonly partial struct MemorylessBfgs
{
    /// <summary>The next direction.</summary>
    public Vec Direction(Step k)
    {
        double ys = Dot(k.Y, k.S), gs = Dot(k.G, k.S);
        return -k.G + (Dot(k.G, k.Y) / ys - (1 + NormSquared(k.Y) / ys) * gs / ys) * k.S + gs / ys * k.Y;
    }
}
