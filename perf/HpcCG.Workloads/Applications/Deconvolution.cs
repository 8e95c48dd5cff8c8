using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A convolution whose length is known only at run time, with mirrored edges.</summary>
[Objective]
internal sealed partial class Deconvolution(double[] seen, double[] taps) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        int radius = taps.Length / 2;
        double cost = 0;
        for (int i = 0; i < p.Length; i++)
        {
            double blurred = 0;
            for (int t = -radius; t <= radius; t++)
                blurred += taps[t + radius] * p[Mirror(i + t, p.Length)];
            cost += Pow(blurred - seen[i], 2) + 0.01 * p[i] * p[i];
        }
        return cost;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        int radius = taps.Length / 2;
        double f = Scalar.Ridge(0.01, p, g);
        for (int i = 0; i < p.Length; i++)
        {
            double r = -seen[i];
            if (i >= radius && i + radius < p.Length)
            {
                r += Scalar.Dot(taps, p[(i - radius)..]);
                Scalar.Add(2 * r, taps, g[(i - radius)..]);
            }
            else
            {
                for (int t = 0; t < taps.Length; t++)
                    r += taps[t] * p[Mirror(i + t - radius, p.Length)];
                for (int t = 0; t < taps.Length; t++)
                    g[Mirror(i + t - radius, p.Length)] += 2 * r * taps[t];
            }
            f += r * r;
        }
        return f;
    }

    private static int Mirror(int i, int length) =>
        i < 0 ? -i
        : i >= length ? 2 * length - 2 - i
        : i;
}
