using HpcCG.Arguments;

namespace HpcCG.Parameters;

/// <summary>Looks up the names of an objective's variables. A list that is null stands for x[0], x[1] and so on.</summary>
internal static class ParameterNames
{
    public static string Of(IReadOnlyList<string>? names, int variable) =>
        variable < names?.Count ? names[variable] : Require.Text($"x[{variable}]");

    public static int IndexOf(IReadOnlyList<string> names, string name, string argument)
    {
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == name)
            {
                return i;
            }
        }

        throw Require.Bad(argument, $"No parameter is called '{name}'. They are {string.Join(", ", names)}.");
    }

    [MethodImpl(AggressiveInlining)]
    public static void CheckCount(IReadOnlyList<string>? names, int length)
    {
        if (names is not null && names.Count != length)
        {
            throw WrongCount(names, length);
        }
    }

    private static ArgumentException WrongCount(IReadOnlyList<string> names, int length) =>
        Require.Bad("x", $"x has {length} elements, for {names.Count} parameters: {string.Join(", ", names)}.");
}
