using HpcCG.Mpi;

namespace HpcCG.Tests.Mpi;

/// <summary>Dense rows, whose loss is convex.</summary>
[Objective]
internal readonly partial struct LogisticRows(double[][] rows, double[] labels, double ridge)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int row = 0; row < labels.Length; row++)
        {
            double score = 0;
            for (int j = 0; j < x.Length; j++)
                score += x[j] * rows[row][j];
            f += Math.Log(1 + Math.Exp(-labels[row] * score));
        }

        foreach (double w in x)
            f += ridge * w * w;
        return f;
    }
}

[Objective]
internal readonly partial struct DecayRows(double[] times, double[] levels)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < times.Length; i++)
            f += Math.Pow(x[0] * Math.Exp(-x[1] * times[i]) + x[2] - levels[i], 2);
        return f;
    }
}

/// <summary>Edges between any variables, and a pull on the first few.</summary>
[Objective]
internal readonly partial struct Network(int[] from, int[] to, double[] targets, double pull)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int e = 0; e < from.Length; e++)
            f += Math.Sqrt(1 + Math.Pow(x[from[e]] - x[to[e]], 2));
        for (int i = 0; i < targets.Length; i++)
            f += pull * Math.Pow(x[i] - targets[i], 2);
        return f;
    }
}

/// <summary>A polynomial stencil. The last variable may be a ghost.</summary>
[Objective]
internal readonly partial struct Chain(double[] targets, double pull)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < targets.Length; i++)
            f += pull * Math.Pow(x[i] - targets[i], 2);
        for (int i = 1; i < x.Length; i++)
            f += Math.Pow(x[i] - x[i - 1], 2) + Math.Pow(x[i] - x[i - 1], 4);
        return f;
    }
}

internal static class Chains
{
    public const int Length = 203;

    public static double[] Targets(int length = Length) => new Random(1).Uniform(length);

    public static long[] GhostsOf(Share own, int length = Length) =>
        own.End < length && own.End > own.Start ? [own.End] : [];

    public static MinimizeResult Solve(Cluster cluster, IMethod method = null, MinimizeOptions options = null)
    {
        Share own = cluster.ShareOf(Length);
        return cluster.MinimizePartitioned(
            new Chain(Targets().In(own), 1),
            new double[Length].In(own),
            GhostsOf(own),
            method,
            options
        );
    }
}
