using static System.Math;

namespace HpcCG.Workloads.Applications;

internal record struct Spring(int A, int B, double Length);

/// <summary>A mesh of springs.</summary>
[Objective]
internal sealed partial class Cloth(Spring[] springs, double[] predicted, double stiffness) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double energy = 0;
        for (int i = 0; i < p.Length; i++)
            energy += 0.5 * Pow(p[i] - predicted[i], 2);
        foreach (Spring s in springs)
        {
            double dx = p[3 * s.A] - p[3 * s.B],
                dy = p[3 * s.A + 1] - p[3 * s.B + 1],
                dz = p[3 * s.A + 2] - p[3 * s.B + 2];
            energy += 0.5 * stiffness * Pow(Sqrt(dx * dx + dy * dy + dz * dz) - s.Length, 2);
        }
        return energy;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = 0;
        for (int i = 0; i < p.Length; i++)
            f += 0.5 * (g[i] = p[i] - predicted[i]) * g[i];
        foreach (Spring s in springs)
        {
            int a = 3 * s.A,
                b = 3 * s.B;
            double dx = p[a] - p[b],
                dy = p[a + 1] - p[b + 1],
                dz = p[a + 2] - p[b + 2],
                d = Sqrt(dx * dx + dy * dy + dz * dz),
                r = d - s.Length,
                w = stiffness * r / d;
            f += 0.5 * stiffness * r * r;
            g[a] += w * dx;
            g[a + 1] += w * dy;
            g[a + 2] += w * dz;
            g[b] -= w * dx;
            g[b + 1] -= w * dy;
            g[b + 2] -= w * dz;
        }
        return f;
    }
}
