using HpcCG.Arguments;

using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Muord and Ali (2024), equation (25), on Polak-Ribière.</summary>
/// <param name="t">The Dai-Liao weight, which the paper leaves open.</param>
[Formula("n2")]
public readonly partial struct MuordAli2(double t = 0.1)
{
    private readonly double t = Require.NotNegative(t);

    /// <summary>The next direction.</summary>
    public Vec Direction(Step k) => MuordAli.Direction(k, t, q: NormSquared(k.PreviousG), tau: 1 + 2 * MuordAli.Ratio(k), c: 1.0 / 3);
}
