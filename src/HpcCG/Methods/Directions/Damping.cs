namespace HpcCG.Directions;

/// <summary>The rule (9) of Latif and Al-Baali (2022) for blending y with B s.</summary>
internal readonly record struct Damping(double Sigma2, double Sigma3, double Sigma4)
{
    /// <summary>The share of y, given s.y, s.B.s and y.inv(B).y. The paper leaves out the case of 1.</summary>
    public double ShareOfY(double sy, double sBs, double yHy)
    {
        double p = sy / sBs;
        return p <= 0 || p < Math.Min(1 - Sigma2, yHy / sy / (1 + Sigma4)) ? Sigma2 / (1 - p)
            : p > 1 + Sigma3 ? Sigma3 / (p - 1)
            : 1;
    }
}
