using HpcCG;
using static HpcCG.Vec;

double[] samples = [.. Enumerable.Range(0, 1000).Select(i => Math.Sin(i))];
double[] x = [.. samples];
MinimizeResult[] results =
[
    Minimizer.Minimize(new Smooth(samples, 5), x),
    Minimizer.Minimize(
        new Smooth(samples, 5),
        [.. samples],
        new MyBeta(),
        new MinimizeOptions
        {
            GradientTolerance = 1e-8,
            MaxIterations = 5000,
            Threads = 1,
        }
    ),
    Minimizer.Minimize(new Smooth(samples, 5), [.. samples], new MyThreeTerm()),
    Minimizer.Minimize(
        (p, g) =>
        {
            g[0] = 2 * p[0];
            return p[0] * p[0];
        },
        [1.0]
    ),
];
foreach (var result in results)
{
    Console.WriteLine(result.Message);
}

return results.All(result => result.Converged) && Math.Abs(results[0].Value - results[1].Value) < 1e-8 ? 0 : 1;

[Objective]
readonly partial struct Smooth(double[] samples, double weight)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Math.Pow(x[i] - samples[i], 2);
        for (int i = 1; i < x.Length; i++)
            f += weight * Math.Sqrt(Math.Pow(x[i] - x[i - 1], 2) + 1e-4);
        return f;
    }
}

[Formula("my-beta")]
readonly partial struct MyBeta
{
    public double Beta(Step k) => Math.Max(0, Dot(k.G, k.Y) / Dot(k.D, k.Y));
}

[Formula("my-three-term")]
readonly partial struct MyThreeTerm
{
    public Vec Direction(Step k)
    {
        double dy = Dot(k.D, k.Y);
        return -k.G + Dot(k.G, k.Y) / dy * k.D - Dot(k.G, k.D) / dy * k.Y;
    }
}
