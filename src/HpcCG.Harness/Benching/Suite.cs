using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness;

/// <summary>A problem at one size from one start.</summary>
/// <param name="Id">The problem.</param>
/// <param name="N">The number of variables; null in results from elsewhere that do not say.</param>
/// <param name="Start">A pattern, as <see cref="Starts.Normalise"/> spells it; empty in results that do not say.</param>
public sealed record BenchCase(string Id, int? N, string Start)
{
    /// <summary>A case that can be run.</summary>
    /// <exception cref="InputException">The problem forbids the size, or it is too large.</exception>
    public static BenchCase Of(IProblem problem, int n, string start = Starts.Standard)
    {
        ProblemInfo info = problem.Info;
        if (!info.Sizes.Allows(n))
        {
            throw new InputException(
                $"{info.Id} needs an n that is {info.Sizes}, and {n} is not. Try {info.Sizes.Nearest(n)}."
            );
        }

        Limits.CheckSize(n);
        return new(info.Id, n, Starts.Normalise(start));
    }
}

/// <summary>A list of cases, none repeated.</summary>
/// <param name="Name">Its name in reports.</param>
/// <param name="Cases">The cases.</param>
public sealed record Suite(string Name, IReadOnlyList<BenchCase> Cases)
{
    /// <summary>The size used where none is given.</summary>
    public const int DefaultSize = 1000;

    private static readonly Column SuiteName = new("suite");

    /// <summary>The papers' suites, and <c>catalog</c>.</summary>
    public static IReadOnlyList<string> Names =>
        [.. Published.Rows.Select(row => row[SuiteName]).Distinct(), "catalog"];

    /// <summary>What was passed over in reading its file.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
    private static Table Published =>
        field ??= Table.Parse("suites.csv", TextFile.ReadEmbedded("suites.csv"), Column.Id);

    /// <summary>A suite by name, or from a CSV file with the columns id, n and start. <c>spec</c> is the user's own objectives.</summary>
    /// <param name="nameOrPath">The name or the file.</param>
    /// <param name="registry">Where to find its problems.</param>
    /// <param name="n">The size for <c>catalog</c>, <c>spec</c>, and rows that give none. Each problem gets the nearest size that it allows.</param>
    /// <exception cref="InputException">There is no such suite, or a row of the file is wrong.</exception>
    public static Suite Load(string nameOrPath, Registry registry, int? n = null)
    {
        string name = nameOrPath.ToLowerInvariant();
        int size = n is null or > 0 ? n ?? DefaultSize : throw new InputException($"n must be at least 1, but is {n}.");
        List<string> warnings = [];
        IEnumerable<BenchCase> cases = name switch
        {
            "catalog" or "spec" => (name == "spec" ? registry.OwnProblems : Catalog.All).Select(problem =>
                BenchCase.Of(problem, problem.Info.Sizes.Nearest(size))
            ),
            _ when Names.Contains(name) => n is null
                ? Published.Rows.Where(row => row[SuiteName] == name).Select(row => Read(row, registry, size))
                : throw new InputException($"The suite '{name}' has its paper's own sizes, so n cannot be set."),
            _ when Path.Exists(nameOrPath) || nameOrPath.IndexOfAny(['.', '/', '\\']) >= 0 => ReadFile(
                nameOrPath,
                registry,
                n,
                warnings
            ),
            _ => throw Spelling.Unknown("suite or file", nameOrPath, Names),
        };
        Suite suite = new(Path.GetFileName(nameOrPath), [.. cases.Distinct()]) { Warnings = [.. warnings] };
        return suite.Cases.Count > 0
            ? suite
            : throw new InputException($"The suite '{nameOrPath}' has no problems in it.");
    }

    // Without a column of sizes the caller must give one, or a misspelt heading would pass unnoticed.
    private static BenchCase[] ReadFile(string path, Registry registry, int? n, List<string> warnings)
    {
        var table = Table.Parse(path, TextFile.Read(path), n is null ? [Column.Id, Column.N] : [Column.Id]);
        table.Expect(Column.Id, Column.N, Column.Start);
        List<BenchCase> cases = [];
        HashSet<BenchCase> seen = [];
        foreach (Row row in table.Rows)
        {
            cases.Add(Read(row, registry, n));
            if (row[Column.Start] is ['(', >= '0' and <= '9', .., ')'] && !cases[^1].Start.Contains(';'))
            {
                row.Warn($"'{row[Column.Start]}' is taken as positive. Use a minus sign for a negative start");
            }
            if (!seen.Add(cases[^1]))
            {
                row.Warn("this case is above too, and is run once");
            }
        }

        warnings.AddRange(table.Warnings);
        return [.. cases];
    }

    private static BenchCase Read(Row row, Registry registry, int? size) =>
        row.Locate(() =>
        {
            IProblem problem = registry.Problem(row[Column.Id]);
            int n =
                row[Column.N].Length == 0 && size is not null
                    ? problem.Info.Sizes.Nearest(size.Value)
                    : Numbers.Count(row[Column.N], "n");
            return BenchCase.Of(problem, n, Starts.Normalise(row[Column.Start], row.HasDecimalCommas));
        });
}
