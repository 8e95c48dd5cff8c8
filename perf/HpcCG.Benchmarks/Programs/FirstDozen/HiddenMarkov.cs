namespace HpcCG.Benchmarks.Programs;

/// <summary>The forward algorithm of a hidden Markov model with normal emissions.</summary>
[Objective]
internal sealed partial class HiddenMarkov(double[] readings, int states)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var move = new double[states, states];
        for (int i = 0; i < states; i++)
        {
            double total = 0;
            for (int j = 0; j < states; j++)
                total += move[i, j] = Math.Exp(x[i * states + j]);
            for (int j = 0; j < states; j++)
                move[i, j] /= total;
        }
        ReadOnlySpan<double> means = x[(states * states)..];
        var belief = new double[states];
        Array.Fill(belief, 1.0 / states);
        double logLikelihood = 0;
        foreach (double y in readings)
        {
            var next = new double[states];
            double scale = 0;
            for (int j = 0; j < states; j++)
            {
                for (int i = 0; i < states; i++)
                    next[j] += belief[i] * move[i, j];
                next[j] *= Math.Exp(-0.5 * (y - means[j]) * (y - means[j]));
                scale += next[j];
            }
            for (int j = 0; j < states; j++)
                next[j] /= scale;
            logLikelihood += Math.Log(scale);
            belief = next;
        }
        return -logLikelihood;
    }

    public static Case Make()
    {
        Random r = new(1);
        HiddenMarkov f = new(r.Normals(2000), 12);
        return new(f, r.Normals(156));
    }
}
