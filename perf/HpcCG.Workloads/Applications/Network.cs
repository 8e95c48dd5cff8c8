using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>One hidden layer of tanh units. Each has its weights, its bias and its weight in the output.</summary>
[Objective]
internal sealed partial class Network(double[,] inputs, double[] targets, int units) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        int width = inputs.GetLength(1);
        Span<double> hidden = stackalloc double[units];
        double loss = 0;
        for (int row = 0; row < targets.Length; row++)
        {
            for (int u = 0; u < units; u++)
            {
                ReadOnlySpan<double> unit = p.Slice(u * (width + 2), width + 2);
                double activation = unit[width];
                for (int j = 0; j < width; j++)
                    activation += unit[j] * inputs[row, j];
                hidden[u] = Tanh(activation);
            }
            double output = p[^1];
            for (int u = 0; u < units; u++)
                output += p[u * (width + 2) + width + 1] * hidden[u];
            loss += Pow(output - targets[row], 2);
        }
        foreach (double weight in p)
            loss += 0.1 * weight * weight;
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        int width = inputs.GetLength(1);
        Span<double> hidden = stackalloc double[units],
            input = stackalloc double[width];
        double f = Scalar.Ridge(0.1, p, g);
        for (int row = 0; row < targets.Length; row++)
        {
            for (int j = 0; j < width; j++)
                input[j] = inputs[row, j];
            double r = p[^1] - targets[row];
            for (int u = 0, at = 0; u < units; u++, at += width + 2)
                r += p[at + width + 1] * (hidden[u] = Tanh(p[at + width] + Scalar.Dot(input, p[at..])));
            f += r * r;
            g[^1] += 2 * r;
            for (int u = 0, at = 0; u < units; u++, at += width + 2)
            {
                double w = 2 * r * p[at + width + 1] * (1 - hidden[u] * hidden[u]);
                g[at + width + 1] += 2 * r * hidden[u];
                g[at + width] += w;
                Scalar.Add(w, input, g[at..]);
            }
        }
        return f;
    }
}
