using HpcCG.Arguments;

using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Muord and Ali (2024), equation (33). Its denominator is printed with mixed indices, and read as that of Liu-Storey.</summary>
/// <param name="t">The Dai-Liao weight, which the paper leaves open.</param>
[Formula("n3")]
public readonly partial struct MuordAli3(double t = 0.1)
{
    private readonly double t = Require.NotNegative(t);

    /// <summary>The next direction.</summary>
    public Vec Direction(Step k) => MuordAli.Direction(k, t, q: -Dot(k.PreviousG, k.D), tau: 2 * MuordAli.Ratio(k), c: 2.0 / 3);
}
