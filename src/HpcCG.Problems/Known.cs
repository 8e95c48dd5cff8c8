namespace HpcCG.Problems;

/// <summary>Helpers for stating minima.</summary>
internal static class Known
{
    public static double SumTo(double n, Func<double, double> term) => Enumerable.Range(1, (int)n).Sum(i => term(i));

    /// <summary>A minimum with no closed form, found numerically for twelve variables.</summary>
    public static Func<double, double?> ForTwelve(double value) => n => n == 12 ? value : null;
}
