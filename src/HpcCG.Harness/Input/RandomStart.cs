using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Input;

/// <summary>A seeded start. It is uniform between two limits, or with none, within max(1, |x|) of each standard value x.</summary>
internal sealed record RandomStart(int Seed, double? Low, double? High)
{
    private const string Word = "random";

    private static readonly string[] Keys = ["seed", "low", "high"];

    /// <summary>Null if the text is of another kind of start.</summary>
    public static RandomStart? TryParse(string text)
    {
        string[] parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        if (parts[0] != Word)
        {
            return null;
        }

        Dictionary<string, string> given = [];
        foreach (string setting in parts.Skip(1).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)))
        {
            string[] pair = setting.Split('=', 2, StringSplitOptions.TrimEntries);
            given[
                Keys.Contains(pair[0])
                    ? pair[0]
                    : throw Spelling.Unknown("parameter of a random start called", pair[0], Keys)
            ] = pair.ElementAtOrDefault(1) ?? "";
        }

        double? Limit(string key) => given.TryGetValue(key, out string? value) ? NumberList.Finite(value) : null;
        RandomStart start = new(
            Numbers.Count(given.GetValueOrDefault("seed", "1"), "The seed"),
            Limit("low"),
            Limit("high")
        );
        return start is { Low: null, High: null } || start.Low <= start.High
            ? start
            : throw new InputException(
                "A random start needs both limits in order, or neither, as in random:seed=1,low=-5,high=5."
            );
    }

    public Start Around(Start standard)
    {
        double[] centre = [];
        double Element(int i, int n)
        {
            centre = centre.Length == n || Low is not null ? centre : standard.Create(n);
            return (Low, High) is ({ } low, { } high)
                ? double.Lerp(low, high, Uniform(i))
                : centre[i - 1] + (((2 * Uniform(i)) - 1) * Math.Max(1, Math.Abs(centre[i - 1])));
        }

        return new Start(ToString(), Element);
    }

    public override string ToString() =>
        Invariant($"{Word}:seed={Seed}") + (Low is null ? "" : Invariant($",low={Low},high={High}")).ToLowerInvariant();

    /// <summary>SplitMix64 (Steele, Lea and Flood, 2014). System.Random does not promise the same numbers in another version.</summary>
    private double Uniform(int index)
    {
        ulong z = (((ulong)Seed << 32) + (ulong)index) * 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return ((z ^ (z >> 31)) >> 11) / (double)(1UL << 53);
    }
}
