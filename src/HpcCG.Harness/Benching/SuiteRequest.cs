using HpcCG.Harness.Input;
using HpcCG.Harness.Sif;

namespace HpcCG.Harness.Benching;

/// <summary>The cases that a command line asks for: those of a suite, of named problems, or of a folder of SIF files.</summary>
internal sealed record SuiteRequest(Registry Registry)
{
    public string? Name { get; init; }

    /// <summary>Ids, with any parameters and ranges.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];

    /// <summary>Its sizes are the request's. The rest of it applies only to SIF files.</summary>
    public SifSelection Selection { get; init; } = new();

    public IReadOnlyList<string> Starts { get; init; } = [];

    private IEnumerable<int?> Sizes => Selection.Sizes.Cast<int?>().DefaultIfEmpty();

    public Suite Load()
    {
        Suite suite = (Name, Problems.Count, Registry.Sif) switch
        {
            (not null, > 0, _) => throw new InputException("Give --suite or --problem, and not both."),
            (not null, _, _) => Narrowed(Named(Name)),
            (_, > 0, _) => Narrowed(Listed()),
            (_, _, { } folder) => Selected(folder),
            _ => throw new InputException("Say what to run with --suite, --problem or --sif."),
        };
        suite = Starts.Count == 0 ? suite : suite.WithStarts(Starts, Registry);
        IEnumerable<string> doubts = Registry.Sif?.Warnings(suite.Cases.Select(c => c.Id)).Distinct() ?? [];
        return suite.Cases.Count > 0
            ? suite with
            {
                Warnings = [.. suite.Warnings, .. doubts],
            }
            : throw new InputException(
                string.Join(
                    '\n',
                    suite.Warnings.Take(5).Append("No problem is of the class and size that were asked for.")
                )
            );
    }

    private Suite Named(string name)
    {
        if (Registry.Sif is not null && Suite.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw new InputException($"The suite '{name}' is of built-in problems, so it does not go with --sif.");
        }

        Suite[] bySize = [.. Sizes.Select(n => Suite.Load(name, Registry, n))];
        return bySize[0] with
        {
            Cases =
            [
                .. bySize.SelectMany(suite => suite.Cases).GroupBy(c => c.Id).SelectMany(cases => cases.Distinct()),
            ],
        };
    }

    private Suite Listed()
    {
        IEnumerable<BenchCase> cases =
            from id in Problems.SelectMany(Ranges.Expand)
            from n in Sizes
            let problem = Posing.ForBenchmark(Registry.Problem(id, n))
            select BenchCase.Of(problem, problem.Info.Sizes.Nearest(n ?? Suite.DefaultSize));
        return new Suite(string.Join(", ", Problems.Select(id => id.Split(':')[0]).Distinct()), [.. cases.Distinct()]);
    }

    private Suite Narrowed(Suite suite) =>
        Selection.Classes.Length > 0 && Registry.Sif is null
            ? throw new InputException("--class chooses among SIF files, so it needs --sif.")
            : suite with
            {
                Cases = [.. suite.Cases.Where(c => Selection.Admits(c.N!.Value, Registry.Sif?.FindEntry(c.Id)))],
            };

    private Suite Selected(SifFolder folder)
    {
        List<string> warnings = [];
        ILookup<bool, IProblem> isSolvable = Selection
            .From(folder, warnings)
            .Select(entry => (IProblem)entry.Problem)
            .ToLookup(problem => problem.Info.ConstraintCount == 0);
        if (isSolvable[false].Any())
        {
            warnings.Add($"{isSolvable[false].Count()} problems have constraints other than bounds, and are left out.");
        }

        string name = $"{string.Join(" and ", Selection.Classes)} SIF problems".Trim();
        return new Suite(name, [.. isSolvable[true].Select(problem => BenchCase.Of(problem, problem.Info.Sizes.Least))])
        {
            Warnings = warnings,
        };
    }
}
