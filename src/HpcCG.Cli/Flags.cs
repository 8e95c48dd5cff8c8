using System.Text.RegularExpressions;

namespace HpcCG.Cli;

/// <summary>Rewords the library's messages, which name its C# options, for someone at a command line.</summary>
internal static partial class Flags
{
    public static string InPlaceOfProperties(string message) =>
        Property()
            .Replace(
                message,
                match =>
                    match.Value switch
                    {
                        nameof(MinimizeOptions.GradientTolerance) => "--gtol",
                        nameof(MinimizeOptions.MaxIterations) => "--max-iterations",
                        nameof(MinimizeOptions.TimeLimit) => "--time-limit",
                        nameof(MinimizeOptions.LowerBounds) => "--lower",
                        nameof(MinimizeOptions.UpperBounds) => "--upper",
                        _ => "--preconditioner",
                    }
            );

    [GeneratedRegex(@"(?<![\w.'])(GradientTolerance|MaxIterations|TimeLimit|LowerBounds|UpperBounds|Preconditioner)\b")]
    private static partial Regex Property();
}
