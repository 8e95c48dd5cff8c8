using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>What the three methods of Muord and Ali (2024) share.</summary>
internal static class MuordAli
{
    public static double Ratio(Step k) => NormSquared(k.Y) / Dot(k.Y, k.S);

    // The paper prints y - tau s, but its derivation (17) and its descent identities (40) and (41) need y + tau s.
    // It also uses theta for two things. Inside z it is v, from the modified secant papers that it cites.
    public static Vec Direction(Step k, double t, double q, double tau, double c)
    {
        double v = 6 * (k.PreviousF - k.F) + 3 * Dot(k.PreviousG + k.G, k.S);
        Vec z = k.Y + c * v / NormSquared(k.S) * k.S;
        return -k.G + Dot(k.G, z - t * k.S) / q * k.D - Dot(k.G, k.S) / Dot(k.Y, k.S) * (k.Y + tau * k.S);
    }
}
