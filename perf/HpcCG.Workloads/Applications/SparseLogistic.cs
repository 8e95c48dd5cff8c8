using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>Compressed rows, each with a label of 1 or -1.</summary>
public sealed record SparseRows(int[] Starts, int[] Columns, double[] Values, double[] Signs);

/// <summary>Sparse rows, as in the classification of text.</summary>
[Objective]
internal sealed partial class SparseLogistic(int[] starts, int[] columns, double[] values, double[] sign) : IByHand
{
    public SparseRows Rows => new(starts, columns, values, sign);

    public double Value(ReadOnlySpan<double> w)
    {
        double loss = 0;
        for (int i = 0; i < sign.Length; i++)
        {
            double margin = 0;
            for (int k = starts[i]; k < starts[i + 1]; k++)
                margin += values[k] * w[columns[k]];
            loss += Log(1 + Exp(-sign[i] * margin));
        }
        for (int j = 0; j < w.Length; j++)
            loss += 0.5 * w[j] * w[j];
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> w, Span<double> g)
    {
        double f = Scalar.Ridge(0.5, w, g);
        for (int i = 0; i < sign.Length; i++)
        {
            ReadOnlySpan<int> at = columns.AsSpan(starts[i]..starts[i + 1]);
            ReadOnlySpan<double> row = values.AsSpan(starts[i], at.Length);
            double margin = 0;
            for (int k = 0; k < at.Length; k++)
                margin += row[k] * w[at[k]];
            double e = Exp(-sign[i] * margin),
                slope = -sign[i] * e / (1 + e);
            f += Log(1 + e);
            for (int k = 0; k < at.Length; k++)
                g[at[k]] += slope * row[k];
        }
        return f;
    }
}
