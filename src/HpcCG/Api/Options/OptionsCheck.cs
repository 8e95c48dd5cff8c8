using static HpcCG.Arguments.Require;

namespace HpcCG;

/// <summary>Refuses options that make no sense, before any work is done.</summary>
internal static class OptionsCheck
{
    private const string LowerName = nameof(MinimizeOptions.LowerBounds);
    private const string UpperName = nameof(MinimizeOptions.UpperBounds);

    public static void Run(MinimizeOptions options, int dimension, IReadOnlyList<string>? names = null)
    {
        That(
            options.GradientTolerance is null or >= 0,
            options.GradientTolerance ?? 0,
            nameof(options.GradientTolerance),
            "zero or more"
        );
        That(
            !(options.TimeLimit < TimeSpan.Zero) || options.TimeLimit == Timeout.InfiniteTimeSpan,
            options.TimeLimit?.TotalSeconds ?? 0,
            nameof(options.TimeLimit),
            "zero or more"
        );
        InRange(options.MaxIterations, 0, int.MaxValue, nameof(options.MaxIterations));
        InRange(options.MaxEvaluations, 1, int.MaxValue, nameof(options.MaxEvaluations));
        InRange(options.Threads, 0, int.MaxValue, nameof(options.Threads));
        InRange((int)options.Norm, 0, (int)NormKind.Euclidean, nameof(options.Norm));
        InRange((int)(options.Restart ?? 0), 0, (int)RestartRule.Adaptive, nameof(options.Restart));
        InRange((int)(options.FirstStep ?? 0), 0, (int)FirstStep.PreviousStep, nameof(options.FirstStep));
        options.Preconditioner?.CheckDimension(dimension);
        CheckLength(options.Lower, LowerName, dimension);
        CheckLength(options.Upper, UpperName, dimension);
        for (int i = 0; i < dimension && options.HasBounds; i++)
        {
            CheckInterval(
                options.Lower?[i] ?? double.NegativeInfinity,
                options.Upper?[i] ?? double.PositiveInfinity,
                i,
                names
            );
        }
    }

    private static void CheckLength(double[]? bounds, string name, int dimension)
    {
        if (bounds is not null && bounds.Length != dimension)
        {
            throw Bad(name, $"{name} has {bounds.Length} elements, and x has {dimension}.");
        }
    }

    private static void CheckInterval(double low, double high, int i, IReadOnlyList<string>? names)
    {
        if (!(low <= high) || low == double.PositiveInfinity || high == double.NegativeInfinity)
        {
            string which = i < names?.Count ? names[i] : Text($"{i}");
            throw Bad(
                high > double.NegativeInfinity ? LowerName : UpperName,
                $"No number lies between {LowerName}[{which}] = {low} and {UpperName}[{which}] = {high}."
            );
        }
    }
}
