namespace HpcCG.Benchmarks.Programs;

/// <summary>The weights of links that give a random walk its wanted ranks, by power iteration on sparse rows.</summary>
[Objective]
internal sealed partial class PageRank(int[] starts, int[] targets, double[] wanted, int rounds)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = wanted.Length;
        var share = new double[targets.Length];
        for (int page = 0; page < n; page++)
        {
            double total = 0;
            for (int k = starts[page]; k < starts[page + 1]; k++)
                total += share[k] = Math.Exp(x[k]);
            for (int k = starts[page]; k < starts[page + 1]; k++)
                share[k] /= total;
        }
        double[] rank = new double[n],
            next = new double[n];
        Array.Fill(rank, 1.0);
        for (int round = 0; round < rounds; round++)
        {
            Array.Fill(next, 0.15);
            for (int page = 0; page < n; page++)
                for (int k = starts[page]; k < starts[page + 1]; k++)
                    next[targets[k]] += 0.85 * share[k] * rank[page];
            (rank, next) = (next, rank);
        }
        double misfit = 0;
        for (int page = 0; page < n; page++)
            misfit += Math.Pow(rank[page] - wanted[page], 2);
        return misfit;
    }

    public static Case Make()
    {
        Random r = new(70);
        int[] starts = new int[1001];
        for (int page = 0; page < 1000; page++)
            starts[page + 1] = starts[page] + r.Next(2, 14);
        int[] targets = [.. Enumerable.Range(0, starts[^1]).Select(_ => r.Next(1000))];
        return new(new PageRank(starts, targets, r.Normals(1000), 20), r.Normals(targets.Length));
    }
}
