namespace HpcCG.Benchmarks.Programs;

/// <summary>The likelihood of a sentence under a weighted grammar, by summing over all its parses.</summary>
[Objective]
internal sealed partial class InsideAlgorithm(int[] words, int symbols, int vocabulary)
{
    public double Value(ReadOnlySpan<double> w)
    {
        int n = words.Length,
            rules = symbols * symbols * symbols;
        var weight = new double[rules];
        for (int k = 0; k < rules; k++)
            weight[k] = Math.Exp(w[k]) / (symbols * symbols);
        var inside = new double[n, n + 1, symbols];
        for (int i = 0; i < n; i++)
            for (int a = 0; a < symbols; a++)
                inside[i, i + 1, a] = Math.Exp(w[rules + a * vocabulary + words[i]]);
        for (int length = 2; length <= n; length++)
            for (int i = 0; i + length <= n; i++)
                for (int split = i + 1; split < i + length; split++)
                    for (int a = 0; a < symbols; a++)
                        for (int b = 0; b < symbols; b++)
                            for (int c = 0; c < symbols; c++)
                                inside[i, i + length, a] +=
                                    weight[(a * symbols + b) * symbols + c] * inside[i, split, b] * inside[split, i + length, c];
        return -Math.Log(inside[0, n, 0]);
    }

    public static Case Make()
    {
        Random r = new(61);
        return new(
            new InsideAlgorithm([.. Enumerable.Range(0, 14).Select(_ => r.Next(30))], 8, 30),
            r.Normals(512 + 240, 0.3)
        );
    }
}
