using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A periodic grid in three dimensions, read through a helper.</summary>
[Objective]
internal sealed partial class PhaseField(int side) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double energy = 0;
        for (int k = 0; k < side; k++)
            for (int j = 0; j < side; j++)
                for (int i = 0; i < side; i++)
                {
                    double u = At(p, i, j, k);
                    energy += Pow(At(p, i + 1, j, k) - u, 2) + Pow(At(p, i, j + 1, k) - u, 2) + Pow(At(p, i, j, k + 1) - u, 2);
                    energy += 0.25 * Pow(u * u - 1, 2);
                }
        return energy;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = 0;
        for (int k = 0, at = 0; k < side; k++)
            for (int j = 0; j < side; j++)
            {
                int north = j + 1 < side ? side : side - side * side,
                    above = k + 1 < side ? side * side : side * side * (1 - side);
                for (int i = 0; i < side; i++, at++)
                {
                    int east = i + 1 < side ? 1 : 1 - side;
                    double u = p[at],
                        a = p[at + east] - u,
                        b = p[at + north] - u,
                        c = p[at + above] - u,
                        well = u * u - 1;
                    f += a * a + b * b + c * c + 0.25 * well * well;
                    g[at] += u * well - 2 * (a + b + c);
                    g[at + east] += 2 * a;
                    g[at + north] += 2 * b;
                    g[at + above] += 2 * c;
                }
            }
        return f;
    }

    private double At(ReadOnlySpan<double> p, int i, int j, int k) => p[(k % side * side + j % side) * side + i % side];
}
