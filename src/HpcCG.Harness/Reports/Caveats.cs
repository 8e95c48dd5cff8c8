using HpcCG.Harness.Benching;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Reports;

/// <summary>What a reader must know of a comparison, or be misled by it.</summary>
internal static class Caveats
{
    private const string UncountedWork =
        "Those come from higher derivatives along the line, and are not counted as evaluations. On a polynomial they are exact, so formulas tend to tie, "
        + $"and counts from other programs look dearer. --preset {Presets.Classical} counts as papers do.";

    public static IEnumerable<string> Of(IReadOnlyList<RunResult> results, ReportTable minima)
    {
        int cases = results.DistinctBy(run => run.Case).Count();
        foreach (IGrouping<string, RunResult> runs in results.GroupBy(run => run.Method))
        {
            if (runs.Count() < cases)
            {
                yield return $"{runs.Key} was not run on {cases - runs.Count()} of the {cases} cases. Those are no failures, but the profiles count them against it.";
            }

            if (Behaviour.HardlyUsed(results, runs.Key) is { } warning)
            {
                yield return warning;
            }
        }

        if (minima.Rows.Count > 0)
        {
            yield return $"Of the solved runs, {minima.Rows.Count} ended above another method's minimum. The page lists them under '{minima.Title}'.";
        }

        if (results.Where(run => run.Curvatures > 0).ToArray() is [_, ..] helped)
        {
            yield return $"{helped.Length} runs, by {MethodsOf(helped)}, took automatic first steps. {UncountedWork}";
        }
    }

    /// <summary>Formats 1 and 2 do not count curvatures, so only their settings tell.</summary>
    public static IEnumerable<string> OfUnrecordedFirstSteps(
        IReadOnlyList<RunResult> results,
        IEnumerable<Manifest> manifests
    )
    {
        IEnumerable<string> MethodsIn(Manifest manifest) =>
            manifest.Used.Length > 0
                ? manifest.Used.Where(used => used.FirstStep == "automatic").Select(used => used.Method)
            : manifest.Settings.FirstStep is null or "automatic" ? manifest.Methods
            : [];
        HashSet<string> methods = [.. manifests.Where(manifest => manifest.FormatVersion < 3).SelectMany(MethodsIn)];
        RunResult[] runs = [.. results.Where(run => run.Curvatures is null && methods.Contains(run.Method))];
        return runs is []
            ? []
            : [$"The runs of {MethodsOf(runs)} may have taken automatic first steps. {UncountedWork}"];
    }

    /// <summary>A folder's own runs meet its tolerance, so any that misses the tightest was held to another.</summary>
    public static IEnumerable<string> OfTolerances(IReadOnlyList<RunResult> results, Manifest[] manifests)
    {
        double? tolerance = manifests
            .Where(manifest => manifest.Settings.RelativeTolerance is null)
            .Min(manifest => manifest.Settings.GradientTolerance);
        return results
            .Where(run => run.Converged && run.GradientNorm > tolerance)
            .GroupBy(run => run.Method)
            .Select(runs =>
                Invariant(
                    $"{runs.Key} counts as solved on {runs.Count()} cases where it does not meet the tolerance of {tolerance:0.##e0} that other runs were held to. Its gradient is up to {runs.Max(run => run.GradientNorm):0.0e0}."
                )
            );
    }

    private static string MethodsOf(RunResult[] runs)
    {
        const int mostToName = 4;
        string[] methods = [.. runs.Select(run => run.Method).Distinct()];
        return string.Join(", ", methods.Take(mostToName))
            + (methods.Length > mostToName ? $" and {methods.Length - mostToName} more" : "");
    }
}
