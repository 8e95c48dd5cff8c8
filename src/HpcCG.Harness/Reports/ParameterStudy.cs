using System.Text.RegularExpressions;

namespace HpcCG.Harness.Reports;

/// <summary>Plots cost and success against a parameter, for methods whose names differ only in its value.</summary>
internal static partial class ParameterStudy
{
    private const int FewestValues = 3;

    /// <summary>Values that span this factor get a logarithmic axis.</summary>
    private const double WideSpan = 50;

    public static IEnumerable<(string Name, Plot Plot)> Plots(IReadOnlyList<RunResult> results)
    {
        IEnumerable<IGrouping<string, Setting[]>> parameters = results
            .Select(run => run.Method)
            .Distinct()
            .SelectMany(SettingsIn)
            .GroupBy(setting => (setting.Parameter, setting.Family))
            .Where(family => family.Count() >= FewestValues)
            .GroupBy(family => family.Key.Parameter, family => family.OrderBy(setting => setting.Value).ToArray());
        return parameters.SelectMany(families => PlotsOf(families.Key, [.. families], results));
    }

    private static IEnumerable<(string, Plot)> PlotsOf(
        string parameter,
        Setting[][] families,
        IReadOnlyList<RunResult> results
    )
    {
        HashSet<string> methods = [.. families.SelectMany(family => family).Select(setting => setting.Method)];
        RunResult[] solved = [.. results.Where(run => run.Converged && methods.Contains(run.Method))];
        HashSet<BenchCase> common =
        [
            .. solved.CountBy(run => run.Case).Where(count => count.Value == methods.Count).Select(count => count.Key),
        ];
        Measure cost = solved.All(run => run.Evaluations is not null) ? Measure.Evaluations : Measure.Iterations;
        double[] values = [.. families.SelectMany(family => family).Select(setting => setting.Value)];
        Plot Draw(string title, string yTitle, Func<IEnumerable<RunResult>, double> figure) =>
            new(
                title,
                parameter,
                yTitle,
                [
                    .. families.Select(family => new Curve(
                        family[0].Family,
                        [.. family.Select(s => (s.Value, figure(solved.Where(run => run.Method == s.Method))))]
                    )),
                ]
            )
            {
                LogBaseX = values.Min() > 0 && values.Max() >= WideSpan * values.Min() ? 10 : null,
            };

        if (common.Count > 0 && solved.All(run => cost.Of(run) is not null))
        {
            yield return (
                $"parameter-{parameter}",
                Draw(
                    $"Cost on the {common.Count} cases that all solved",
                    $"{cost.Name}, geometric mean",
                    runs =>
                        Math.Exp(
                            runs.Where(run => common.Contains(run.Case))
                                .Average(run => Math.Log(Math.Max(cost.Least, cost.Of(run)!.Value)))
                        )
                )
            );
        }

        yield return (
            $"parameter-{parameter}-solved",
            Draw($"Cases solved, by {parameter}", "cases solved", runs => runs.Count())
        );
    }

    private static IEnumerable<Setting> SettingsIn(string method) =>
        Assignment()
            .Matches(method)
            .Select(match => (Name: match.Groups["name"], Value: match.Groups["value"]))
            .Select(part => new Setting(
                method,
                part.Name.Value,
                double.Parse(part.Value.Value, CultureInfo.InvariantCulture),
                method.Remove(part.Value.Index - 1, part.Value.Length + 1)
            ));

    [GeneratedRegex(
        @"(?<name>[A-Za-z]\w{0,30})=(?<value>-?\d{1,20}(\.\d+)?([eE][-+]?\d{1,2})?)(?=$|[,@)])",
        RegexOptions.ECMAScript
    )]
    private static partial Regex Assignment();

    /// <summary>One parameter in a method's name. The family is that name without the parameter's value.</summary>
    private sealed record Setting(string Method, string Parameter, double Value, string Family);
}
