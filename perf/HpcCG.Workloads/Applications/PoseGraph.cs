using static System.Math;

namespace HpcCG.Workloads.Applications;

internal record struct Link(int From, int To, double X, double Y, double Turn);

/// <summary>Sparse least squares.</summary>
[Objective]
internal sealed partial class PoseGraph(Link[] links) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double cost = Pow(p[0] - 10, 2) + p[1] * p[1] + p[2] * p[2];
        foreach (Link link in links)
        {
            int a = 3 * link.From,
                b = 3 * link.To;
            double dx = p[b] - p[a],
                dy = p[b + 1] - p[a + 1],
                cos = Cos(p[a + 2]),
                sin = Sin(p[a + 2]);
            cost +=
                Pow(cos * dx + sin * dy - link.X, 2)
                + Pow(cos * dy - sin * dx - link.Y, 2)
                + 4 * Pow(p[b + 2] - p[a + 2] - link.Turn, 2);
        }
        return cost;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = (p[0] - 10) * (p[0] - 10) + p[1] * p[1] + p[2] * p[2];
        (g[0], g[1], g[2]) = (2 * (p[0] - 10), 2 * p[1], 2 * p[2]);
        foreach (Link link in links)
        {
            int a = 3 * link.From,
                b = 3 * link.To;
            (double sin, double cos) = SinCos(p[a + 2]);
            double dx = p[b] - p[a],
                dy = p[b + 1] - p[a + 1],
                along = cos * dx + sin * dy,
                across = cos * dy - sin * dx;
            double r = along - link.X,
                s = across - link.Y,
                t = p[b + 2] - p[a + 2] - link.Turn,
                gx = 2 * (r * cos - s * sin),
                gy = 2 * (r * sin + s * cos);
            f += r * r + s * s + 4 * t * t;
            g[b] += gx;
            g[b + 1] += gy;
            g[b + 2] += 8 * t;
            g[a] -= gx;
            g[a + 1] -= gy;
            g[a + 2] += 2 * (r * across - s * along) - 8 * t;
        }
        return f;
    }
}
