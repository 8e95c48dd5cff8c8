namespace HpcCG.Benchmarks.Programs;

/// <summary>The rewards that explain observed choices, through rounds of soft value iteration.</summary>
[Objective]
internal sealed partial class ValueIteration(int[,] next, int[] states, int[] actions, int rounds)
{
    public double Value(ReadOnlySpan<double> reward)
    {
        int n = next.GetLength(0),
            choices = next.GetLength(1);
        var value = new double[n];
        var quality = new double[n, choices];
        for (int round = 0; round < rounds; round++)
        {
            for (int s = 0; s < n; s++)
                for (int a = 0; a < choices; a++)
                    quality[s, a] = reward[s] + 0.9 * value[next[s, a]];
            for (int s = 0; s < n; s++)
            {
                double top = quality[s, 0],
                    total = 0;
                for (int a = 1; a < choices; a++)
                    top = Math.Max(top, quality[s, a]);
                for (int a = 0; a < choices; a++)
                    total += Math.Exp(quality[s, a] - top);
                value[s] = top + Math.Log(total);
            }
        }
        double loss = 0;
        for (int k = 0; k < states.Length; k++)
            loss += value[states[k]] - quality[states[k], actions[k]];
        return loss;
    }

    public static Case Make()
    {
        Random r = new(69);
        var next = new int[300, 5];
        for (int k = 0; k < next.Length; k++)
            next[k / 5, k % 5] = r.Next(300);
        int[] Picks(int among) => [.. Enumerable.Range(0, 400).Select(_ => r.Next(among))];
        return new(new ValueIteration(next, Picks(300), Picks(5), 25), r.Normals(300));
    }
}
