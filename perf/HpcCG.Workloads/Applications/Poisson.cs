using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>Dense, correlated rows.</summary>
[Objective]
internal sealed partial class Poisson(double[][] rows, int[] counts) : IByHand
{
    public double Value(ReadOnlySpan<double> beta)
    {
        double loss = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double eta = 0;
            for (int j = 0; j < beta.Length; j++)
                eta += rows[i][j] * beta[j];
            loss += Exp(eta) - counts[i] * eta;
        }
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> beta, Span<double> g)
    {
        double f = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double eta = Scalar.Dot(rows[i], beta),
                mean = Exp(eta);
            f += mean - counts[i] * eta;
            Scalar.Add(mean - counts[i], rows[i], g);
        }
        return f;
    }
}
