using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A mixture of Gaussians, with a logit, a mean and a log of the spread for each.</summary>
[Objective]
internal sealed partial class Mixture(double[] samples) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        int k = p.Length / 3;
        ReadOnlySpan<double> logits = p[..k],
            means = p.Slice(k, k),
            logSpreads = p[(2 * k)..];
        double normaliser = 0;
        foreach (double logit in logits)
            normaliser += Exp(logit);
        double loss = 0;
        foreach (double sample in samples)
        {
            double density = 0;
            for (int c = 0; c < k; c++)
            {
                double spread = Exp(logSpreads[c]),
                    z = (sample - means[c]) / spread;
                density += Exp(logits[c]) / normaliser / spread * Exp(-0.5 * z * z);
            }
            loss -= Log(density);
        }
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        int k = p.Length / 3;
        Span<double> weights = stackalloc double[k],
            inverses = stackalloc double[k],
            terms = stackalloc double[k];
        double normaliser = 0,
            f = 0;
        for (int c = 0; c < k; c++)
        {
            normaliser += weights[c] = Exp(p[c]);
            inverses[c] = Exp(-p[2 * k + c]);
        }
        for (int c = 0; c < k; c++)
        {
            weights[c] /= normaliser;
            g[c] = samples.Length * weights[c];
        }
        foreach (double sample in samples)
        {
            double density = 0;
            for (int c = 0; c < k; c++)
            {
                double z = (sample - p[k + c]) * inverses[c];
                density += terms[c] = weights[c] * inverses[c] * Exp(-0.5 * z * z);
            }
            f -= Log(density);
            double inverse = 1 / density;
            for (int c = 0; c < k; c++)
            {
                double share = terms[c] * inverse,
                    z = (sample - p[k + c]) * inverses[c];
                g[c] -= share;
                g[k + c] -= share * z * inverses[c];
                g[2 * k + c] -= share * (z * z - 1);
            }
        }
        return f;
    }
}
