using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Abdullah (2019), equation (20), which unlike (19) does not divide by g.s.</summary>
[Formula("zmm")]
public readonly partial struct Abdullah
{
    /// <summary>The next direction.</summary>
    public Vec Direction(Step k)
    {
        double fall = 2 / k.Alpha * (k.PreviousF - k.F);
        return -k.G + Dot(k.G, k.Y) / Dot(k.Y, k.S) * (1 - Dot(k.G, k.S) / fall) * k.S;
    }
}
