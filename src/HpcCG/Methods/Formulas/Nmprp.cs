using HpcCG.Arguments;

using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>A reconstruction of Aminifard and Babaie-Kafaki (2019), the rival of <see cref="Nmls"/>, by analogy with it.</summary>
/// <param name="t">The weight of the last term.</param>
/// <param name="power">The power of its denominator.</param>
[Formula("nmprp")]
public readonly partial struct Nmprp(double t = 0.1, double power = 2)
{
    private readonly double t = Require.NotNegative(t);
    private readonly double power = Require.Above(power, 0);

    /// <summary>The next direction.</summary>
    public Vec Direction(Step k) => Nmls.Direction(k, NormSquared(k.PreviousG), t, power);
}
