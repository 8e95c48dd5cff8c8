using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>Loops within rows, and a scratch array.</summary>
[Objective]
internal sealed partial class Softmax(double[][] rows, int[] labels, int classes) : IByHand
{
    public double Value(ReadOnlySpan<double> w)
    {
        int width = rows[0].Length;
        double loss = 0;
        double[] scores = new double[classes];
        for (int i = 0; i < rows.Length; i++)
        {
            double top = double.NegativeInfinity,
                total = 0;
            for (int c = 0; c < classes; c++)
            {
                double score = 0;
                for (int j = 0; j < width; j++)
                    score += w[c * width + j] * rows[i][j];
                scores[c] = score;
                top = Max(top, score);
            }
            for (int c = 0; c < classes; c++)
                total += Exp(scores[c] - top);
            loss += top + Log(total) - scores[labels[i]];
        }
        foreach (double weight in w)
            loss += 0.5 * weight * weight;
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> w, Span<double> g)
    {
        int width = rows[0].Length;
        double f = Scalar.Ridge(0.5, w, g);
        Span<double> s = stackalloc double[classes];
        for (int i = 0; i < rows.Length; i++)
        {
            double top = double.NegativeInfinity,
                total = 0;
            for (int c = 0; c < classes; c++)
                top = Max(top, s[c] = Scalar.Dot(rows[i], w[(c * width)..]));
            f += top - s[labels[i]];
            for (int c = 0; c < classes; c++)
                total += s[c] = Exp(s[c] - top);
            f += Log(total);
            for (int c = 0; c < classes; c++)
                Scalar.Add(s[c] / total - (c == labels[i] ? 1 : 0), rows[i], g[(c * width)..]);
        }
        return f;
    }
}
