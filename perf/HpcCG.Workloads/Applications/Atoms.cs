using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>All pairs: a cluster of Lennard-Jones atoms.</summary>
[Objective]
internal sealed partial class Atoms : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        int count = p.Length / 3;
        double energy = 0;
        for (int i = 0; i < count; i++)
            for (int j = i + 1; j < count; j++)
            {
                double squared = 0;
                for (int k = 0; k < 3; k++)
                    squared += Pow(p[3 * i + k] - p[3 * j + k], 2);
                double sixth = 1 / (squared * squared * squared);
                energy += 4 * (sixth * sixth - sixth);
            }
        return energy;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = 0;
        for (int a = 0; a < p.Length; a += 3)
        {
            double gx = 0,
                gy = 0,
                gz = 0;
            for (int b = a + 3; b < p.Length; b += 3)
            {
                double dx = p[a] - p[b],
                    dy = p[a + 1] - p[b + 1],
                    dz = p[a + 2] - p[b + 2];
                double inverse = 1 / (dx * dx + dy * dy + dz * dz),
                    sixth = inverse * inverse * inverse;
                double w = -24 * (2 * sixth - 1) * sixth * inverse;
                f += 4 * (sixth * sixth - sixth);
                gx += w * dx;
                gy += w * dy;
                gz += w * dz;
                g[b] -= w * dx;
                g[b + 1] -= w * dy;
                g[b + 2] -= w * dz;
            }
            g[a] += gx;
            g[a + 1] += gy;
            g[a + 2] += gz;
        }
        return f;
    }
}
