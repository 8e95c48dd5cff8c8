using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A convolution with clamped edges, and total variation.</summary>
[Objective]
internal sealed partial class Deblurring(double[] seen, double[,] kernel, int width) : IByHand
{
    public double Value(ReadOnlySpan<double> u)
    {
        double cost = 0;
        for (int y = 0; y < width; y++)
            for (int x = 0; x < width; x++)
            {
                double blurred = 0;
                for (int dy = -2; dy <= 2; dy++)
                    for (int dx = -2; dx <= 2; dx++)
                        blurred +=
                            kernel[dy + 2, dx + 2] * u[Clamp(y + dy, 0, width - 1) * width + Clamp(x + dx, 0, width - 1)];
                cost += Pow(blurred - seen[y * width + x], 2);
                if (x > 0 && y > 0)
                    cost +=
                        0.01
                        * Sqrt(
                            Pow(u[y * width + x] - u[y * width + x - 1], 2)
                                + Pow(u[y * width + x] - u[(y - 1) * width + x], 2)
                                + 1e-3
                        );
            }
        return cost;
    }

    public double ByHand(ReadOnlySpan<double> u, Span<double> g)
    {
        double f = 0;
        double[] taps = [.. kernel.Cast<double>()];
        Span<int> at = stackalloc int[25];
        for (int y = 0; y < width; y++)
            for (int x = 0; x < width; x++)
            {
                int k = y * width + x;
                bool inside = x >= 2 && y >= 2 && x < width - 2 && y < width - 2;
                double r = -seen[k];
                for (int dy = -2, t = 0; dy <= 2; dy++)
                    for (int dx = -2; dx <= 2; dx++, t++)
                        r +=
                            taps[t]
                            * u[
                                at[t] = inside
                                    ? k + dy * width + dx
                                    : Clamp(y + dy, 0, width - 1) * width + Clamp(x + dx, 0, width - 1)
                            ];
                f += r * r;
                for (int t = 0; t < 25; t++)
                    g[at[t]] += 2 * r * taps[t];
                if (x == 0 || y == 0)
                    continue;
                double a = u[k] - u[k - 1],
                    b = u[k] - u[k - width],
                    s = Sqrt(a * a + b * b + 1e-3),
                    w = 0.01 / s;
                f += 0.01 * s;
                g[k] += w * (a + b);
                g[k - 1] -= w * a;
                g[k - width] -= w * b;
            }
        return f;
    }
}
