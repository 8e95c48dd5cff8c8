using System.Text.Json;

namespace HpcCG.Harness.Naming;

internal static class Spelling
{
    /// <summary>IterationLimit as iteration-limit.</summary>
    public static string Kebab(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    /// <summary>A complaint about a name, with the known ones that are nearest to it.</summary>
    public static InputException Unknown(string kind, string name, IEnumerable<string> known)
    {
        const int fewEnoughToList = 9;
        string[] all = [.. known];
        string wanted = name[..Math.Min(name.Length, 100)].ToLowerInvariant();
        IEnumerable<string> nearest = all.OrderBy(k =>
                wanted.Length > 2 && k.Contains(wanted, StringComparison.OrdinalIgnoreCase)
                    ? 1
                    : Distance(wanted, k.ToLowerInvariant())
            )
            .ThenBy(k => k.Length)
            .Take(3);
        return new(
            $"There is no {kind} '{name}'. {(all.Length <= fewEnoughToList ? $"Choose from: {string.Join(", ", all)}" : $"The nearest are: {string.Join(", ", nearest)}")}."
        );
    }

    public static T Choose<T>(string kind, string name)
        where T : struct, Enum => (T)Choose(typeof(T), kind, name);

    public static object Choose(Type choices, string kind, string name) =>
        Enum.GetNames(choices).FirstOrDefault(choice => Kebab(choice).Equals(name, StringComparison.OrdinalIgnoreCase))
            is { } found
            ? Enum.Parse(choices, found)
            : throw Unknown(kind, name, Enum.GetNames(choices).Select(Kebab));

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 0; i < a.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i + 1;
            for (int j = 0; j < b.Length; j++)
            {
                (diagonal, row[j + 1]) = (
                    row[j + 1],
                    Math.Min(diagonal + (a[i] == b[j] ? 0 : 1), Math.Min(row[j], row[j + 1]) + 1)
                );
            }
        }

        return row[^1];
    }
}
