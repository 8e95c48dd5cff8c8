using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A sum of Lorentzian peaks, fitted through an array of residuals.</summary>
[Objective]
internal sealed partial class Spectrum(float[] frequencies, float[] intensities) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double[] residuals = new double[frequencies.Length];
        for (int i = 0; i < residuals.Length; i++)
        {
            double model = p[^1];
            for (int k = 0; k + 3 < p.Length; k += 3)
                model += p[k] / (1 + Pow((frequencies[i] - p[k + 1]) / p[k + 2], 2));
            residuals[i] = model - intensities[i];
        }
        double cost = 0;
        foreach (double residual in residuals)
            cost += residual * residual;
        return cost;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        int peaks = p.Length / 3;
        Span<double> inverses = stackalloc double[peaks],
            shapes = stackalloc double[peaks];
        for (int k = 0; k < peaks; k++)
            inverses[k] = 1 / p[3 * k + 2];
        double f = 0;
        for (int i = 0; i < frequencies.Length; i++)
        {
            double r = p[^1] - intensities[i];
            for (int k = 0; k < peaks; k++)
            {
                double z = (frequencies[i] - p[3 * k + 1]) * inverses[k];
                r += p[3 * k] * (shapes[k] = 1 / (1 + z * z));
            }
            f += r * r;
            g[^1] += 2 * r;
            for (int k = 0; k < peaks; k++)
            {
                double z = (frequencies[i] - p[3 * k + 1]) * inverses[k],
                    w = 4 * r * p[3 * k] * shapes[k] * shapes[k] * z * inverses[k];
                g[3 * k] += 2 * r * shapes[k];
                g[3 * k + 1] += w;
                g[3 * k + 2] += w * z;
            }
        }
        return f;
    }
}
