namespace HpcCG.Benchmarks.Programs;

/// <summary>Volatilities that price American puts on a binomial tree.</summary>
[Objective]
internal sealed partial class AmericanOptions(double[] strikes, double[] prices, int steps)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        var worth = new double[steps + 1];
        for (int o = 0; o < strikes.Length; o++)
        {
            double up = Math.Exp((x[0] + x[1] * strikes[o]) / Math.Sqrt(steps)),
                growth = Math.Exp(x[2] / steps),
                p = (growth - 1 / up) / (up - 1 / up);
            for (int t = steps; t >= 0; t--)
            {
                double stock = Math.Pow(up, -t);
                for (int j = 0; j <= t; j++)
                {
                    double held = t == steps ? 0 : (p * worth[j + 1] + (1 - p) * worth[j]) / growth;
                    worth[j] = Math.Max(held, strikes[o] - stock);
                    stock *= up * up;
                }
            }
            sum += (worth[0] - prices[o]) * (worth[0] - prices[o]);
        }
        return sum;
    }

    public static Case Make()
    {
        Random r = new(30);
        AmericanOptions f = new([.. r.Normals(24, 0.1).Select(k => 1 + k)], r.Normals(24, 0.1), 60);
        return new(f, [0.2, 0.05, 0.03]);
    }
}
