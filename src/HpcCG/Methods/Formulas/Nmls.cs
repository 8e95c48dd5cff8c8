using HpcCG.Arguments;

using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>The Liu-Storey-type method of Abubakar et al. (2022), equations (7) and (8). Its slope is at most -g.g under any search.</summary>
/// <param name="t">The weight of the last term.</param>
/// <param name="power">The power of its denominator. Only 4 reproduces Table 3, although it makes the method depend on the scale of f.</param>
[Formula("nmls")]
public readonly partial struct Nmls(double t = 0.1, double power = 4)
{
    private readonly double t = Require.NotNegative(t);
    private readonly double power = Require.Above(power, 0);

    /// <summary>The next direction.</summary>
    public Vec Direction(Step k) => Direction(k, -Dot(k.PreviousG, k.D), t, power);

    internal static Vec Direction(Step k, double q, double t, double power)
    {
        double b = Dot(k.G, k.Y) / q, gd = Dot(k.G, k.D), gs = Dot(k.G, k.S);
        if (Dot(k.G, k.Y) <= 0)
        {
            return -k.G;
        }

        if (gd <= 0)
        {
            return -k.G + b * k.D;
        }

        return -(1 + b * gd / NormSquared(k.G)) * k.G + ((1 - gs / q) * b - t * NormSquared(k.Y) * gs / Math.Pow(q, power)) * k.D;
    }
}
