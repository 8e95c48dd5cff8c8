using System.Globalization;

namespace HpcCG.Solving;

/// <summary>Argument checks whose messages name the argument, its rule and its value.</summary>
internal static class Require
{
    public static double NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value >= 0 && double.IsFinite(value), value, name, "finite and not negative");

    public static double Above(double value, double limit, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > limit && double.IsFinite(value) ? value : That(false, value, name, Text($"finite and above {limit}"));

    public static double Between(double value, double low, double high, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > low && value < high ? value : That(false, value, name, Text($"above {low} and below {high}"));

    public static int InRange(int value, int least, int most, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least && value <= most ? value : (int)That(false, value, name, most == int.MaxValue ? Text($"at least {least}") : Text($"from {least} to {most}"));

    public static double That(bool holds, double value, string name, string rule) =>
        holds ? value : throw new ArgumentOutOfRangeException(name, Text($"{name} must be {rule}, but is {value}."));

    public static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    public static void ValidOptions(MinimizeOptions options, int dimension)
    {
        That(options.GradientTolerance is null or >= 0, options.GradientTolerance ?? 0, nameof(options.GradientTolerance), "zero or more");
        That(!(options.TimeLimit < TimeSpan.Zero) || options.TimeLimit == Timeout.InfiniteTimeSpan, options.TimeLimit?.TotalSeconds ?? 0, nameof(options.TimeLimit), "zero or more");
        InRange(options.MaxIterations, 0, int.MaxValue, nameof(options.MaxIterations));
        InRange(options.MaxEvaluations, 1, int.MaxValue, nameof(options.MaxEvaluations));
        InRange(options.Threads, 0, int.MaxValue, nameof(options.Threads));
        InRange((int)options.Norm, 0, (int)NormKind.Euclidean, nameof(options.Norm));
        InRange((int)(options.Restart ?? 0), 0, (int)RestartRule.Adaptive, nameof(options.Restart));
        InRange((int)(options.FirstStep ?? 0), 0, (int)FirstStep.PreviousDistance, nameof(options.FirstStep));
        options.Preconditioner?.CheckDimension(dimension);
        if (options.HasBounds)
        {
            ValidBounds(options.Lower, options.Upper, dimension);
        }
    }

    public static ArgumentException Bad(string name, FormattableString problem) => new(Text(problem), name);

    private static void ValidBounds(double[]? lower, double[]? upper, int dimension)
    {
        const string lowerName = nameof(MinimizeOptions.LowerBounds), upperName = nameof(MinimizeOptions.UpperBounds);
        if ((lower?.Length ?? dimension) != dimension || (upper?.Length ?? dimension) != dimension)
        {
            (string name, int length) = lower is not null && lower.Length != dimension ? (lowerName, lower.Length) : (upperName, upper!.Length);
            throw Bad(name, $"{name} has {length} elements, and x has {dimension}.");
        }

        for (int i = 0; i < dimension; i++)
        {
            (double low, double high) = (lower?[i] ?? double.NegativeInfinity, upper?[i] ?? double.PositiveInfinity);
            if (!(low <= high) || low == double.PositiveInfinity || high == double.NegativeInfinity)
            {
                throw Bad(high > double.NegativeInfinity ? lowerName : upperName, $"No number lies between {lowerName}[{i}] = {low} and {upperName}[{i}] = {high}.");
            }
        }
    }
}
