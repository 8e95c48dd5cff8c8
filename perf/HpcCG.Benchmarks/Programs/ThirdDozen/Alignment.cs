namespace HpcCG.Benchmarks.Programs;

/// <summary>The connectionist temporal classification loss of one transcript, in logarithms.</summary>
[Objective]
internal sealed partial class Alignment(int[] labels, int symbols)
{
    public double Value(ReadOnlySpan<double> logits)
    {
        int frames = logits.Length / symbols,
            states = 2 * labels.Length + 1;
        var alpha = new double[frames + 1][];
        alpha[0] = new double[states];
        for (int s = 1; s < states; s++)
            alpha[0][s] = -1e3;
        for (int t = 0; t < frames; t++)
        {
            ReadOnlySpan<double> frame = logits.Slice(t * symbols, symbols);
            double total = 0;
            foreach (double logit in frame)
                total += Math.Exp(logit);
            double normaliser = Math.Log(total);
            alpha[t + 1] = new double[states];
            for (int s = 0; s < states; s++)
            {
                int symbol = s % 2 == 0 ? 0 : labels[s / 2];
                double reach = alpha[t][s];
                if (s > 0)
                    reach = LogAdd(reach, alpha[t][s - 1]);
                if (s > 2 && symbol != 0 && symbol != labels[s / 2 - 1])
                    reach = LogAdd(reach, alpha[t][s - 2]);
                alpha[t + 1][s] = reach + frame[symbol] - normaliser;
            }
        }
        return -LogAdd(alpha[frames][states - 1], alpha[frames][states - 2]);
    }

    private static double LogAdd(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    public static Case Make()
    {
        Random r = new(44);
        return new(new Alignment([.. Enumerable.Range(0, 30).Select(_ => r.Next(1, 20))], 20), r.Normals(150 * 20));
    }
}
