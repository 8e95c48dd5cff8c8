namespace HpcCG.Samples;

/// <summary>Yearly returns of some assets: their means, their covariance, and the sector of each.</summary>
public sealed record Market(double[] Mean, double[,] Covariance, int[] Sector, int Sectors)
{
    /// <summary>Made-up assets, which move with the whole market, with their sector, and on their own.</summary>
    public static Market Draw(int assets, int sectors = 4)
    {
        Random random = new(1);
        double[] beta = [.. Enumerable.Range(0, assets).Select(_ => 0.5 + random.NextDouble())];
        int[] sector = [.. Enumerable.Range(0, assets).Select(i => i % sectors)];
        double[,] covariance = new double[assets, assets];
        for (int i = 0; i < assets; i++)
        {
            for (int j = 0; j < assets; j++)
            {
                covariance[i, j] = 0.02 * beta[i] * beta[j] + (sector[i] == sector[j] ? 0.01 : 0);
            }

            covariance[i, i] += 0.02 + 0.06 * random.NextDouble();
        }

        return new([.. beta.Select(b => 0.05 * b + 0.04 * random.NextDouble())], covariance, sector, sectors);
    }
}

/// <summary>The variance of a portfolio (Markowitz, 1952), plus a cost for each trade from the present holdings.</summary>
[Objective]
public readonly partial struct Portfolio(Market market, double target, double[] held, double tradingCost)
{
    public const double LargestSector = 0.3;

    public double Value(ReadOnlySpan<double> w)
    {
        double variance = 0;
        double traded = 0;
        for (int i = 0; i < w.Length; i++)
        {
            for (int j = 0; j < w.Length; j++)
            {
                variance += w[i] * market.Covariance[i, j] * w[j];
            }

            traded += Math.Abs(w[i] - held[i]);
        }

        return variance + tradingCost * traded;
    }

    public void Constrain(ReadOnlySpan<double> w, Constraints c)
    {
        double total = 0;
        double expected = 0;
        double[] inSector = new double[market.Sectors];
        for (int i = 0; i < w.Length; i++)
        {
            total += w[i];
            expected += w[i] * market.Mean[i];
            inSector[market.Sector[i]] += w[i];
        }

        c.Equal(total, 1);
        c.AtLeast(expected, target);
        foreach (double share in inSector)
        {
            c.AtMost(share, LargestSector);
        }
    }
}

/// <summary>Rebalances equal holdings for ever higher returns, until no portfolio can give them.</summary>
public static class Portfolios
{
    public const int Assets = 40;

    public static IEnumerable<(double Target, double[] Weights, MinimizeResult Result)> Frontier()
    {
        var market = Market.Draw(Assets);
        double[] held = [.. Enumerable.Repeat(1.0 / Assets, Assets)];
        MinimizeOptions options = new() { LowerBounds = new double[Assets], UpperBounds = [.. held.Select(_ => 0.15)] };
        foreach (double target in (double[])[0.06, 0.07, 0.08, 0.09, 0.12])
        {
            double[] weights = [.. held];
            yield return (
                target,
                weights,
                Minimizer.Minimize(new Portfolio(market, target, held, 0.002), weights, options)
            );
        }
    }

    public static void Run()
    {
        foreach ((double target, double[] weights, MinimizeResult result) in Frontier())
        {
            int untouched = weights.Count(w => Math.Abs(w - 1.0 / Assets) < 1e-12);
            Console.WriteLine(
                result.Converged
                    ? $"Return {target:P0}: f = {result.Value:F5}, with {weights.Count(w => w > 0)} assets held and {untouched} not traded. One more point of return would add about {0.01 * result.Multipliers[1]:F5}."
                    : $"Return {target:P0}: {result.Message}"
            );
        }
    }
}
