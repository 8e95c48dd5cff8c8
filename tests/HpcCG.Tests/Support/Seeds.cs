using System.Globalization;

namespace HpcCG.Tests.Support;

/// <summary>The seeds of the property tests. HPCCG_FUZZ=FIRST,COUNT runs others, or many more.</summary>
internal static class Seeds
{
    public const int BatchSize = 25;

    /// <summary>The first seed of each batch. Outside CI there are a quarter as many.</summary>
    public static TheoryData<int> Batches(int usualCount = 200)
    {
        int count = LongTheoryAttribute.IsInCi ? usualCount : Math.Max(BatchSize, usualCount / 4);
        string text = Environment.GetEnvironmentVariable("HPCCG_FUZZ") ?? $"0,{count}";
        int[] range = [.. text.Split(',').Select(part => int.Parse(part, CultureInfo.InvariantCulture))];
        return [.. Enumerable.Range(0, range[1] / BatchSize).Select(batch => range[0] + (batch * BatchSize))];
    }
}
