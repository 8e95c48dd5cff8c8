namespace HpcCG.Benchmarks.Programs;

/// <summary>A layer whose units are standardised over the whole batch before the next.</summary>
[Objective]
internal sealed partial class BatchNormalised(double[][] inputs, double[] targets, int units)
{
    public double Value(ReadOnlySpan<double> w)
    {
        int n = inputs.Length,
            width = inputs[0].Length;
        var z = new double[n, units];
        double[] mean = new double[units],
            variance = new double[units];
        for (int i = 0; i < n; i++)
            for (int u = 0; u < units; u++)
            {
                for (int j = 0; j < width; j++)
                    z[i, u] += w[u * width + j] * inputs[i][j];
                mean[u] += z[i, u] / n;
            }
        for (int i = 0; i < n; i++)
            for (int u = 0; u < units; u++)
                variance[u] += Math.Pow(z[i, u] - mean[u], 2) / n;
        double loss = 0;
        for (int i = 0; i < n; i++)
        {
            double output = 0;
            for (int u = 0; u < units; u++)
                output += w[units * width + u] * Math.Max(0, (z[i, u] - mean[u]) / Math.Sqrt(variance[u] + 1e-5));
            loss += Math.Pow(output - targets[i], 2);
        }
        return loss / n;
    }

    public static Case Make()
    {
        Random r = new(67);
        return new(new BatchNormalised(r.Rows(500, 15), r.Normals(500), 20), r.Normals(320, 0.3));
    }
}
