using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Fletcher (1987). Al-Naemi (2022) misprints it as Dai-Yuan.</summary>
[Formula("cd")]
public readonly partial struct ConjugateDescent
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.G) / -Dot(k.PreviousG, k.D);
}
