using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A stiff smoother with a loss that forgives outliers.</summary>
[Objective]
internal sealed partial class Smoother(double[] samples, double stiffness) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double[] curve = p.ToArray();
        double cost = 0;
        for (int i = 0; i < curve.Length; i++)
            cost += Log(Cosh(curve[i] - samples[i]));
        for (int i = 1; i < curve.Length - 1; i++)
            cost += stiffness * Pow(curve[i - 1] - 2 * curve[i] + curve[i + 1], 2);
        return cost;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = 0;
        for (int i = 0; i < p.Length; i++)
        {
            double e = Exp(p[i] - samples[i]),
                inverse = 1 / e;
            f += Log(0.5 * (e + inverse));
            g[i] = (e - inverse) / (e + inverse);
        }
        for (int i = 1; i < p.Length - 1; i++)
        {
            double bend = p[i - 1] - 2 * p[i] + p[i + 1],
                w = 2 * stiffness * bend;
            f += stiffness * bend * bend;
            g[i - 1] += w;
            g[i] -= 2 * w;
            g[i + 1] += w;
        }
        return f;
    }
}
