using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>Strengths from the results of games, by the model of Bradley and Terry (1952).</summary>
[Objective]
internal sealed partial class Ranking(List<(int Winner, int Loser)> games) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double loss = 0;
        foreach ((int winner, int loser) in games)
            loss += Log(1 + Exp(p[loser] - p[winner]));
        for (long i = 0; i < p.Length; i++)
            loss += 0.05 * p[(int)i] * p[(int)i];
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        double f = Scalar.Ridge(0.05, p, g);
        foreach ((int winner, int loser) in games)
        {
            double odds = Exp(p[loser] - p[winner]),
                upset = odds / (1 + odds);
            f += Log(1 + odds);
            g[loser] += upset;
            g[winner] -= upset;
        }
        return f;
    }
}
