namespace HpcCG.Harness.Reports;

/// <summary>A cost of a run.</summary>
/// <param name="Name">Its name in reports.</param>
/// <param name="Of">The cost, or null where it was not recorded.</param>
/// <param name="Least">Any lower cost counts as this, so that a ratio to it exists.</param>
public sealed record Measure(string Name, Func<RunResult, double?> Of, double Least)
{
    /// <summary>Iterations. None counts as one.</summary>
    public static Measure Iterations { get; } = new("iterations", run => run.Iterations, 1);

    /// <summary>Evaluations.</summary>
    public static Measure Evaluations { get; } = new("evaluations", run => run.Evaluations, 1);

    /// <summary>The evaluations that took the gradient too.</summary>
    public static Measure Gradients { get; } = new("gradients", run => run.Gradients, 1);

    /// <summary>Passes.</summary>
    public static Measure Passes { get; } = new("passes", run => run.Passes, 1);

    /// <summary>Time.</summary>
    public static Measure Seconds { get; } = new("seconds", run => run.Seconds, 1e-9);
}

/// <summary>
/// The performance profile of Dolan and Moré (2002): for each method, the share of all cases that it solved within a
/// factor of the cheapest solver. A case that a method failed or never ran counts against it.
/// </summary>
public sealed class Profile
{
    private readonly Measure measure;
    private readonly int caseCount;
    private readonly OrderedDictionary<string, double[]> ratios;

    /// <summary>Profiles the methods that have the measure.</summary>
    public Profile(IReadOnlyList<RunResult> results, Measure measure)
    {
        this.measure = measure;
        caseCount = results.Select(run => run.Case).Distinct().Count();
        RunResult[] solved = [.. results.Where(run => run.Converged && measure.Of(run) is not null)];
        double Cost(RunResult run) => Math.Max(measure.Of(run)!.Value, measure.Least);
        Dictionary<BenchCase, double> best = solved
            .GroupBy(run => run.Case)
            .ToDictionary(same => same.Key, same => same.Min(Cost));
        ILookup<string, double> byMethod = solved.ToLookup(run => run.Method, run => Cost(run) / best[run.Case]);
        ratios = new(
            results
                .GroupBy(run => run.Method)
                .Where(runs =>
                    runs.Any(run => measure.Of(run) is not null) || (best.Count > 0 && !runs.Any(run => run.Converged))
                )
                .Select(runs => KeyValuePair.Create(runs.Key, byMethod[runs.Key].Order().ToArray()))
        );
    }

    /// <summary>The methods in it.</summary>
    public IReadOnlyList<string> Methods => ratios.Keys;

    /// <summary>The share of all cases that the method solved within a factor of the best.</summary>
    public double Share(string method, double factor)
    {
        int index = Array.BinarySearch(
            ratios[method],
            factor,
            Comparer<double>.Create((ratio, limit) => ratio <= limit ? -1 : 1)
        );
        return (double)~index / caseCount;
    }

    /// <summary>The profile, over the range of factors that the results have.</summary>
    public Plot ToPlot() => ToPlot(null);

    /// <summary>The profile up to a factor above 1; null fits it to the results.</summary>
    /// <exception cref="InputException">The factor is not above 1.</exception>
    public Plot ToPlot(double? range)
    {
        double greatest = ratios.Values.Select(list => list.LastOrDefault()).DefaultIfEmpty().Max();
        double end = CheckRange(range) ?? Math.Max(1.1, Math.Pow(greatest, 1.05));
        Curve[] curves = [.. Methods.Select(method => Staircase.Of(method, ratios[method], caseCount, 1, end))];
        return new Plot(
            $"Performance profile: {measure.Name}",
            "within this factor of the best",
            "share of cases solved",
            curves
        )
        {
            LogBaseX = end > 4 ? 2 : null,
            IsShare = true,
        };
    }

    internal static double? CheckRange(double? range) =>
        range is null or (> 1 and < double.PositiveInfinity)
            ? range
            : throw new InputException(Invariant($"The range of a profile must be a factor above 1, but is {range}."));
}
