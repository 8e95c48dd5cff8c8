using System.CommandLine;
using System.CommandLine.Parsing;
using HpcCG.Harness;
using HpcCG.Harness.Input;

namespace HpcCG.Cli;

/// <summary>Options that read numbers as the files do, so that 1e6 is a count and 0,001 is not 1.</summary>
internal static class NumberOption
{
    public static Option<int?> Count(string name, string description) =>
        Create(name, description, text => Numbers.Count(text, "It"));

    public static Option<double?> Real(string name, string description) =>
        Create(
            name,
            description,
            text =>
                Numbers.TryReal(text, hasDecimalCommas: false) ?? throw new InputException($"'{text}' is not a number.")
        );

    private static Option<T?> Create<T>(string name, string description, Func<string, T> read)
        where T : struct
    {
        T? Parse(ArgumentResult argument)
        {
            try
            {
                return read(argument.Tokens[^1].Value);
            }
            catch (InputException exception)
            {
                argument.AddError($"{name}: {exception.Message}");
                return null;
            }
        }

        return new Option<T?>(name) { Description = description, CustomParser = Parse };
    }
}
