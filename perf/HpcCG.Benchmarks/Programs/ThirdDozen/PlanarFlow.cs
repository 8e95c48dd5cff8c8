namespace HpcCG.Benchmarks.Programs;

/// <summary>The likelihood of samples under a stack of planar normalising flows.</summary>
[Objective]
internal sealed partial class PlanarFlow(double[][] samples, int layers)
{
    public double Value(ReadOnlySpan<double> p)
    {
        int d = samples[0].Length;
        double loss = 0;
        foreach (double[] sample in samples)
        {
            double[] z = (double[])sample.Clone();
            for (int layer = 0; layer < layers; layer++)
            {
                ReadOnlySpan<double> w = p.Slice(layer * (2 * d + 1), d),
                    u = p.Slice(layer * (2 * d + 1) + d, d);
                double along = p[layer * (2 * d + 1) + 2 * d],
                    overlap = 0;
                for (int k = 0; k < d; k++)
                {
                    along += w[k] * z[k];
                    overlap += w[k] * u[k];
                }
                double bend = Math.Tanh(along);
                for (int k = 0; k < d; k++)
                    z[k] += u[k] * bend;
                loss -= Math.Log(Math.Abs(1 + (1 - bend * bend) * overlap));
            }
            foreach (double coordinate in z)
                loss += 0.5 * coordinate * coordinate;
        }
        return loss / samples.Length;
    }

    public static Case Make()
    {
        Random r = new(46);
        return new(new PlanarFlow(r.Rows(800, 5), 8), r.Normals(8 * 11, 0.3));
    }
}
