namespace HpcCG.Benchmarks.Programs;

/// <summary>A graph network that averages its neighbours, mixes their features and repeats.</summary>
[Objective]
internal sealed partial class MessagePassing(
    (int From, int To)[] edges,
    double[][] features,
    double[] targets,
    int layers
)
{
    public double Value(ReadOnlySpan<double> w)
    {
        int nodes = features.Length,
            width = features[0].Length;
        var state = new double[nodes, width];
        for (int i = 0; i < nodes; i++)
            for (int k = 0; k < width; k++)
                state[i, k] = features[i][k];
        for (int layer = 0; layer < layers; layer++)
        {
            var inbox = new double[nodes, width];
            foreach ((int from, int to) in edges)
                for (int k = 0; k < width; k++)
                    inbox[to, k] += 0.2 * state[from, k];
            ReadOnlySpan<double> mix = w.Slice(layer * width * width, width * width);
            for (int i = 0; i < nodes; i++)
                for (int k = 0; k < width; k++)
                {
                    double sum = state[i, k];
                    for (int j = 0; j < width; j++)
                        sum += mix[k * width + j] * inbox[i, j];
                    state[i, k] = sum > 0 ? sum : 0.1 * sum;
                }
        }
        double loss = 0;
        for (int i = 0; i < nodes; i++)
            loss += Math.Pow(state[i, 0] - targets[i], 2);
        return loss;
    }

    public static Case Make()
    {
        Random r = new(45);
        (int, int)[] edges = [.. Enumerable.Range(0, 2500).Select(_ => (r.Next(500), r.Next(500)))];
        return new(new MessagePassing(edges, r.Rows(500, 12), r.Normals(500), 3), r.Normals(3 * 144, 0.2));
    }
}
