using System.Globalization;

namespace HpcCG.Arguments;

/// <summary>Argument checks whose messages name the argument, its rule and its value.</summary>
internal static class Require
{
    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    public static double NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value >= 0 && double.IsFinite(value), value, name, "finite and not negative");

    public static double Above(
        double value,
        double limit,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) => value > limit && double.IsFinite(value) ? value : That(false, value, name, Text($"finite and above {limit}"));

    public static double Between(
        double value,
        double low,
        double high,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) => value > low && value < high ? value : That(false, value, name, Text($"above {low} and below {high}"));

    public static int InRange(
        int value,
        int least,
        int most,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) =>
        value >= least && value <= most
            ? value
            : (int)That(
                false,
                value,
                name,
                most == int.MaxValue ? Text($"at least {least}") : Text($"from {least} to {most}")
            );

    public static double That(bool holds, double value, string name, string rule) =>
        holds ? value : throw new ArgumentOutOfRangeException(name, Text($"{name} must be {rule}, but is {value}."));

    public static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    public static ArgumentException Bad(string name, FormattableString problem) => new(Text(problem), name);
}
