using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A recurrence: the GARCH(1, 1) model.</summary>
[Objective]
internal sealed partial class Volatility(double[] returns) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double variance = 1,
            loss = 0;
        foreach (double r in returns)
        {
            double shock = r - p[0];
            loss += 0.5 * (Log(variance) + shock * shock / variance);
            variance = p[1] + p[2] * shock * shock + p[3] * variance;
        }
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double v = 1,
            f = 0,
            v0 = 0,
            v1 = 0,
            v2 = 0,
            v3 = 0;
        foreach (double r in returns)
        {
            double shock = r - p[0],
                inverse = 1 / v,
                w = 0.5 * inverse * (1 - shock * shock * inverse);
            f += 0.5 * (Log(v) + shock * shock * inverse);
            g[0] += w * v0 - shock * inverse;
            g[1] += w * v1;
            g[2] += w * v2;
            g[3] += w * v3;
            (v0, v1, v2, v3) = (p[3] * v0 - 2 * p[2] * shock, p[3] * v1 + 1, p[3] * v2 + shock * shock, p[3] * v3 + v);
            v = p[1] + p[2] * shock * shock + p[3] * v;
        }
        return f;
    }
}
