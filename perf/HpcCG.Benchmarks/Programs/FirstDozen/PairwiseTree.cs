namespace HpcCG.Benchmarks.Programs;

internal sealed record Clade(Clade? Left, Clade? Right, int Branch, int[]? Bases);

/// <summary>Felsenstein's pruning on a tree, under the model of Jukes and Cantor. x holds the logs of the branch lengths.</summary>
[Objective]
internal sealed partial class PairwiseTree(Clade root, int sites)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double[] top = Prune(root, x);
        double sum = 0;
        for (int s = 0; s < sites; s++)
            sum -= Math.Log(0.25 * (top[4 * s] + top[4 * s + 1] + top[4 * s + 2] + top[4 * s + 3]));
        return sum;
    }

    double[] Prune(Clade node, ReadOnlySpan<double> x)
    {
        var below = new double[4 * sites];
        if (node.Left == null)
        {
            for (int s = 0; s < sites; s++)
                below[4 * s + node.Bases![s]] = 1;
        }
        else
        {
            double[] left = Prune(node.Left, x),
                right = Prune(node.Right!, x);
            for (int k = 0; k < below.Length; k++)
                below[k] = left[k] * right[k];
        }
        double stay = Math.Exp(-Math.Exp(x[node.Branch]));
        var above = new double[4 * sites];
        for (int s = 0; s < sites; s++)
        {
            double mean = 0.25 * (below[4 * s] + below[4 * s + 1] + below[4 * s + 2] + below[4 * s + 3]);
            for (int b = 0; b < 4; b++)
                above[4 * s + b] = stay * below[4 * s + b] + (1 - stay) * mean;
        }
        return above;
    }

    public static Case Make()
    {
        Random r = new(6);
        int count = 0;
        Clade Grow(int depth) =>
            depth == 0
                ? new(null, null, count++, [.. Enumerable.Range(0, 300).Select(_ => r.Next(4))])
                : new(Grow(depth - 1), Grow(depth - 1), count++, null);
        PairwiseTree f = new(Grow(5), 300);
        return new(f, r.Normals(count, 0.3));
    }
}
