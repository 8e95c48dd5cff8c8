using HpcCG.Arguments;

using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Dai and Liao (2001).</summary>
/// <param name="t">The weight of g.s.</param>
[Formula("dl")]
public readonly partial struct DaiLiao(double t = 0.1)
{
    private readonly double t = Require.NotNegative(t);

    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => (Dot(k.G, k.Y) - t * Dot(k.G, k.S)) / Dot(k.D, k.Y);
}
