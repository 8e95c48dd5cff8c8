using static HpcCG.Vec;

namespace HpcCG.Methods;

/// <summary>Iiduka and Narushima (2012), the HY of Abdullah (2019).</summary>
[Formula("hy")]
public readonly partial struct IidukaNarushima
{
    /// <summary>The weight of the last direction in the next.</summary>
    public double Beta(Step k) => Dot(k.G, k.G) / (2 / k.Alpha * (k.PreviousF - k.F));
}
