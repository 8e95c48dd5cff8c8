using System.Globalization;

namespace HpcCG.Tests.Support;

/// <summary>The seeds of the property tests. HPCCG_FUZZ=FIRST,COUNT runs others, or many more.</summary>
internal static class Seeds
{
    private static readonly int[] Chosen = Environment
        .GetEnvironmentVariable("HPCCG_FUZZ")
        ?.Split(',')
        .Select(part => int.Parse(part, CultureInfo.InvariantCulture))
        .ToArray();

    public static int BatchSize { get; } = Math.Min(LongTheoryAttribute.IsInCi ? 25 : 10, Chosen?[1] ?? int.MaxValue);

    /// <summary>The first seed of each batch. Outside CI there are a tenth as many seeds, or one batch.</summary>
    public static TheoryData<int> Batches(int usualCount = 200)
    {
        int[] range = Chosen ?? [0, LongTheoryAttribute.IsInCi ? usualCount : Math.Max(BatchSize, usualCount / 10)];
        return [.. Enumerable.Range(0, range[1] / BatchSize).Select(batch => range[0] + (batch * BatchSize))];
    }
}
