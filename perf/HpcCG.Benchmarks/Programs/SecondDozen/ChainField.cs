namespace HpcCG.Benchmarks.Programs;

/// <summary>A conditional random field on chains.</summary>
[Objective]
internal sealed partial class ChainField(int[][] words, int[][] tags, int labels)
{
    public double Value(ReadOnlySpan<double> w)
    {
        ReadOnlySpan<double> moves = w[..(labels * labels)],
            emits = w[(labels * labels)..];
        double loss = 0;
        for (int s = 0; s < words.Length; s++)
        {
            double[] forward = new double[labels],
                next = new double[labels];
            for (int t = 0; t < words[s].Length; t++)
            {
                for (int b = 0; b < labels; b++)
                {
                    double sum = 0;
                    for (int a = 0; a < labels; a++)
                        sum += Math.Exp(forward[a] + moves[a * labels + b]);
                    next[b] = Math.Log(sum) + emits[words[s][t] * labels + b];
                }
                (forward, next) = (next, forward);
                loss -=
                    emits[words[s][t] * labels + tags[s][t]]
                    + (t > 0 ? moves[tags[s][t - 1] * labels + tags[s][t]] : 0);
            }
            loss += Math.Log(forward.Sum(score => Math.Exp(score)));
        }
        return loss;
    }

    public static Case Make()
    {
        Random r = new(26);
        int[][] Draw(int most) =>
            [
                .. Enumerable
                    .Range(0, 50)
                    .Select(s => Enumerable.Range(0, 8 + s % 15).Select(_ => r.Next(most)).ToArray()),
            ];
        ChainField f = new(Draw(100), Draw(9), 9);
        return new(f, r.Normals(109 * 9, 0.3));
    }
}
