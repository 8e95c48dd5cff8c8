using static System.Math;

namespace HpcCG.Workloads.Applications;

internal record struct Triangle(int A, int B, int C, double M00, double M01, double M10, double M11);

/// <summary>Triangles of a neo-Hookean sheet, pulled towards a target.</summary>
[Objective]
internal sealed partial class FiniteElements(Triangle[] triangles, double[] target) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double energy = 0;
        foreach (Triangle t in triangles)
        {
            double ux = p[2 * t.B] - p[2 * t.A],
                uy = p[2 * t.B + 1] - p[2 * t.A + 1];
            double vx = p[2 * t.C] - p[2 * t.A],
                vy = p[2 * t.C + 1] - p[2 * t.A + 1];
            double f00 = ux * t.M00 + vx * t.M10,
                f01 = ux * t.M01 + vx * t.M11;
            double f10 = uy * t.M00 + vy * t.M10,
                f11 = uy * t.M01 + vy * t.M11;
            double det = f00 * f11 - f01 * f10;
            if (det <= 0)
                return double.PositiveInfinity;
            double log = Log(det);
            energy += 0.5 * (f00 * f00 + f01 * f01 + f10 * f10 + f11 * f11 - 2) - log + log * log;
        }
        for (int i = 0; i < p.Length; i++)
            energy += 0.05 * Pow(p[i] - target[i], 2);
        return energy;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = 0;
        foreach (Triangle t in triangles)
        {
            int a = 2 * t.A,
                b = 2 * t.B,
                c = 2 * t.C;
            double ux = p[b] - p[a],
                uy = p[b + 1] - p[a + 1],
                vx = p[c] - p[a],
                vy = p[c + 1] - p[a + 1];
            double f00 = ux * t.M00 + vx * t.M10,
                f01 = ux * t.M01 + vx * t.M11;
            double f10 = uy * t.M00 + vy * t.M10,
                f11 = uy * t.M01 + vy * t.M11;
            double det = f00 * f11 - f01 * f10;
            if (det <= 0)
                return double.PositiveInfinity;
            double log = Log(det),
                w = (2 * log - 1) / det;
            f += 0.5 * (f00 * f00 + f01 * f01 + f10 * f10 + f11 * f11 - 2) - log + log * log;
            double p00 = f00 + w * f11,
                p01 = f01 - w * f10,
                p10 = f10 - w * f01,
                p11 = f11 + w * f00;
            double bx = p00 * t.M00 + p01 * t.M01,
                by = p10 * t.M00 + p11 * t.M01;
            double cx = p00 * t.M10 + p01 * t.M11,
                cy = p10 * t.M10 + p11 * t.M11;
            g[b] += bx;
            g[b + 1] += by;
            g[c] += cx;
            g[c + 1] += cy;
            g[a] -= bx + cx;
            g[a + 1] -= by + cy;
        }
        for (int i = 0; i < p.Length; i++)
        {
            double r = p[i] - target[i];
            f += 0.05 * r * r;
            g[i] += 0.1 * r;
        }
        return f;
    }
}
