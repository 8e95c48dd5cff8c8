// hpccg solve hanging-chain:stiffness=50 --spec samples/specs/hanging-chain.cs --n 40 --lower -2 --method half-hs

/// <summary>The heights of weights on a spring whose ends are held at zero. A lower bound is a floor.</summary>
[Objective]
readonly partial struct HangingChain(double stiffness = 100, double weight = 1)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double energy = stiffness * (x[0] * x[0] + x[^1] * x[^1]) / 2 + weight * x[0];
        for (int i = 1; i < x.Length; i++)
            energy += stiffness * Pow(x[i] - x[i - 1], 2) / 2 + weight * x[i];
        return energy;
    }
}

/// <summary>The mean of the formulas of Hestenes and Stiefel, and Dai and Yuan.</summary>
[Formula("half-hs")]
readonly partial struct HalfHs
{
    public double Beta(Step k) => (Dot(k.G, k.Y) + Dot(k.G, k.G)) / (2 * Dot(k.D, k.Y));
}
