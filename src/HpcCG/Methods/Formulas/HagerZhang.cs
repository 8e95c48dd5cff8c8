using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Hager and Zhang (2005), in its truncated form.</summary>
[Formula("hz")]
public readonly partial struct HagerZhang
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k)
    {
        double dy = Dot(k.D, k.Y);
        double beta = (Dot(k.G, k.Y) - 2 * NormSquared(k.Y) * Dot(k.G, k.D) / dy) / dy;
        return Math.Max(beta, -1 / (Norm(k.D) * Math.Min(0.01, Norm(k.PreviousG))));
    }
}
