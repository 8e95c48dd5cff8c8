namespace HpcCG.Benchmarks.Programs;

/// <summary>A network of any depth, with softmax.</summary>
[Objective]
internal sealed partial class DeepNetwork(double[][] inputs, int[] labels, int[] widths)
{
    public double Value(ReadOnlySpan<double> w)
    {
        double loss = 0;
        for (int n = 0; n < inputs.Length; n++)
        {
            double[] a = inputs[n];
            int at = 0;
            for (int layer = 1; layer < widths.Length; layer++)
            {
                var z = new double[widths[layer]];
                for (int j = 0; j < z.Length; j++)
                {
                    double sum = w[at++];
                    for (int i = 0; i < a.Length; i++)
                        sum += w[at++] * a[i];
                    z[j] = layer < widths.Length - 1 ? Math.Tanh(sum) : sum;
                }
                a = z;
            }
            double total = 0;
            foreach (double score in a)
                total += Math.Exp(score);
            loss += Math.Log(total) - a[labels[n]];
        }
        return loss / inputs.Length;
    }

    public static Case Make()
    {
        Random r = new(2);
        DeepNetwork f = new(r.Rows(400, 20), [.. Enumerable.Range(0, 400).Select(_ => r.Next(5))], [20, 32, 24, 5]);
        return new(f, r.Normals(21 * 32 + 33 * 24 + 25 * 5, 0.3));
    }
}
