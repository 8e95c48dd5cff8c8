using System.Text.RegularExpressions;

namespace HpcCG.Harness.Input;

/// <summary>Ranges of a parameter, as MATLAB writes them: t=1:5 and t=0:0.25:1. A step of x10 multiplies.</summary>
internal static partial class Ranges
{
    private const int MostChoices = 1000;

    private const string Number = @"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?";

    public static IEnumerable<string> Expand(string text) => Choices(text).Select(choice => choice.Text);

    /// <summary>The text with each combination of values in place of its ranges, and those values.</summary>
    public static List<(string Text, string Values)> Choices(string text)
    {
        Match range = Range().Match(text);
        if (!range.Success)
        {
            return [(text, "")];
        }

        List<(string Text, string Values)> rest = Choices(text[(range.Index + range.Length)..]);
        double[] values = ValuesOf(range, MostChoices / rest.Count);
        return
        [
            .. from value in values
            let setting = Invariant($"{range.Groups["name"].Value}={value}")
            from after in rest
            select (text[..range.Index] + setting + after.Text, $"{setting},{after.Values}".TrimEnd(',')),
        ];
    }

    private static double[] ValuesOf(Match range, int most)
    {
        double Part(string name) =>
            range.Groups[name].Success ? double.Parse(range.Groups[name].Value, CultureInfo.InvariantCulture) : 1;
        (double first, double step, double last) = (Part("first"), Part("step"), Part("last"));
        bool multiplies = range.Groups["times"].Success;

        // The margin keeps the last value of 0:0.1:0.3, which rounding would lose.
        double steps = Math.Floor(
            (multiplies ? Math.Log(last / first) / Math.Log(step) : (last - first) / step) + 1e-9
        );
        if (!(steps >= 0 && steps < most))
        {
            throw new InputException(
                double.IsFinite(steps) && steps > 0
                    ? $"The range '{range.Value}' has too many values. The limit is {MostChoices} in all."
                    : $"The range '{range.Value}' never reaches its end. Write first:step:last, as in 0:0.25:1 or 0.001:x10:1."
            );
        }

        double At(int k) => multiplies ? first * Math.Pow(step, k) : first + (k * step);
        double Tidy(double value) =>
            !multiplies && Math.Abs(value) < 1e-9 * Math.Abs(step)
                ? 0
                : double.Parse(Invariant($"{value:G13}"), CultureInfo.InvariantCulture);
        return [.. Enumerable.Range(0, (int)steps + 1).Select(k => k == 0 ? first : Tidy(At(k)))];
    }

    [GeneratedRegex(
        $@"(?<name>\w+)=(?<first>{Number}):(?:(?<times>x)?(?<step>{Number}):)?(?<last>{Number})(?=$|[,@])",
        RegexOptions.ECMAScript
    )]
    private static partial Regex Range();
}
