namespace HpcCG.Tests.Support;

internal static class Near
{
    /// <summary>Within a fraction of a scale, which by default is the expected value. NaN is near nothing.</summary>
    public static void Equal(
        double expected,
        double actual,
        double tolerance,
        string what = "value",
        double? scale = null
    ) =>
        Assert.True(
            Math.Abs(actual - expected) <= tolerance * (scale ?? Math.Abs(expected)),
            $"{what}: expected {expected:R}, but got {actual:R}"
        );

    /// <summary>Each element, within a fraction of the largest.</summary>
    public static void Equal(
        double[] expected,
        double[] actual,
        double tolerance,
        string what = "vector",
        double leastScale = 0
    )
    {
        Assert.Equal(expected.Length, actual.Length);
        double scale = Math.Max(leastScale, expected.Max(Math.Abs));
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(actual[i] - expected[i]) <= tolerance * scale))
            {
                Equal(expected[i], actual[i], tolerance, $"{what}[{i}] of {expected.Length}", scale);
            }
        }
    }
}

internal static class Arrays
{
    public static double[] Uniform(this Random random, int length, double low = -1, double high = 1) =>
        [.. Enumerable.Range(0, length).Select(_ => low + ((high - low) * random.NextDouble()))];

    public static double[] Filled(int length, double value) => [.. Enumerable.Repeat(value, length)];

    public static double[] Plus(this double[] a, double factor, double[] b) =>
        [.. a.Zip(b, (p, q) => double.MultiplyAddEstimate(factor, q, p))];

    public static double Dot(this double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    public static double[] GradientAt(this IObjective objective, double[] x)
    {
        double[] gradient = Filled(x.Length, double.NaN);
        objective.ValueAndGradient(x, gradient);
        return gradient;
    }
}
