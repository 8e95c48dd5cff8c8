namespace HpcCG.Benchmarks.Programs;

/// <summary>One head of causal self-attention.</summary>
[Objective]
internal sealed partial class Attention(double[][] tokens)
{
    public double Value(ReadOnlySpan<double> w)
    {
        int d = tokens[0].Length;
        double[][] queries = Project(w),
            keys = Project(w[(d * d)..]),
            values = Project(w[(2 * d * d)..]);
        double loss = 0;
        for (int i = 0; i + 1 < tokens.Length; i++)
        {
            var weights = new double[i + 1];
            for (int j = 0; j <= i; j++)
                for (int k = 0; k < d; k++)
                    weights[j] += queries[i][k] * keys[j][k] / Math.Sqrt(d);
            double top = weights.Max(),
                total = 0;
            for (int j = 0; j <= i; j++)
                total += weights[j] = Math.Exp(weights[j] - top);
            for (int k = 0; k < d; k++)
            {
                double mixed = 0;
                for (int j = 0; j <= i; j++)
                    mixed += weights[j] / total * values[j][k];
                loss += Math.Pow(mixed - tokens[i + 1][k], 2);
            }
        }
        return loss;
    }

    double[][] Project(ReadOnlySpan<double> w)
    {
        var result = new double[tokens.Length][];
        for (int i = 0; i < tokens.Length; i++)
        {
            result[i] = new double[tokens[i].Length];
            for (int a = 0; a < result[i].Length; a++)
                for (int b = 0; b < tokens[i].Length; b++)
                    result[i][a] += w[a * tokens[i].Length + b] * tokens[i][b];
        }
        return result;
    }

    public static Case Make()
    {
        Random r = new(25);
        Attention f = new(r.Rows(80, 16));
        return new(f, r.Normals(768, 0.2));
    }
}
