using HpcCG.Arguments;

using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Andrei's Dai-Yuan method with sufficient descent, as Abdullah (2019) gives it from equation (5) on.</summary>
/// <param name="delta">Above 1/4, which makes every direction downhill.</param>
[Formula("andrei")]
public readonly partial struct Andrei(double delta = 1)
{
    private readonly double delta = Require.Above(delta, 0.25);

    /// <summary>The next direction.</summary>
    public Vec Direction(Step k)
    {
        double gg = NormSquared(k.G), ys = Dot(k.Y, k.S);
        return -k.G + (gg / ys - delta * Dot(k.G, k.S) * gg / (ys * ys)) * k.S;
    }
}
