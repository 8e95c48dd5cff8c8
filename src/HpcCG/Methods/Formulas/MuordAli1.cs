using HpcCG.Arguments;

using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Muord and Ali (2024), equation (20), on Hestenes-Stiefel.</summary>
/// <param name="t">The Dai-Liao weight, which the paper leaves open.</param>
[Formula("n1")]
public readonly partial struct MuordAli1(double t = 0.1)
{
    private readonly double t = Require.NotNegative(t);

    /// <summary>The next direction.</summary>
    public Vec Direction(Step k) => MuordAli.Direction(k, t, q: Dot(k.D, k.Y), tau: 1 + MuordAli.Ratio(k), c: 1);
}
