using HpcCG.Harness.Benching;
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

    /// <summary>The points of the starts that are from files.</summary>
    internal IReadOnlyDictionary<string, double[]> StartPoints { get; init; } = new Dictionary<string, double[]>();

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
        StartFiles files = new(warnings.Add);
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
                files,
                warnings
            ),
            _ => throw Spelling.Unknown("suite or file", nameOrPath, Names),
        };
        Suite suite = new(Path.GetFileName(nameOrPath), [.. cases.Distinct()])
        {
            Warnings = [.. warnings],
            StartPoints = files.Points,
        };
        return suite.Cases.Count > 0
            ? suite
            : throw new InputException($"The suite '{nameOrPath}' has no problems in it.");
    }

    /// <summary>Each problem and size of this suite from each of some starts, in place of its own.</summary>
    /// <param name="starts">Patterns, such as <c>probe</c> or <c>random:seed=1:10</c>, and files. A file sets the size itself.</param>
    /// <param name="registry">Where to find the problems.</param>
    /// <exception cref="InputException">A start is wrong, or a file's size suits no problem.</exception>
    public Suite WithStarts(IEnumerable<string> starts, Registry registry)
    {
        List<string> warnings = [.. Warnings];
        StartFiles files = new(warnings.Add);
        string[] names =
        [
            .. starts.SelectMany(start =>
                Starts.IsFile(start) ? [files.Add(start)] : Ranges.Expand(start).Select(one => Starts.Normalise(one))
            ),
        ];
        BenchCase[] cases =
        [
            .. from which in Cases
            let sizes = registry.Problem(which.Id).Info.Sizes
            from start in names
            let n = files.Points.GetValueOrDefault(start)?.Length ?? which.N
            where sizes.Allows(n!.Value)
            select new BenchCase(which.Id, n, start),
        ];
        foreach ((string start, double[] point) in files.Points)
        {
            int unsuited = Cases.Select(c => c.Id).Except(cases.Where(c => c.Start == start).Select(c => c.Id)).Count();
            string fault = $"{start} holds {point.Length} numbers, which is not a size of";
            warnings.AddRange(
                !cases.Any(c => c.Start == start) ? throw new InputException($"{fault} any problem of the suite.")
                : unsuited > 0 ? [$"{fault} {unsuited} of the problems. They are not run from it."]
                : []
            );
        }

        return this with
        {
            Cases = [.. cases.Distinct()],
            Warnings = warnings,
            StartPoints = files.Points,
        };
    }

    // Without a column of sizes the caller must give one, or a misspelt heading would pass unnoticed. A SIF file has its own.
    private static BenchCase[] ReadFile(string path, Registry registry, int? n, StartFiles files, List<string> warnings)
    {
        var table = Table.Parse(
            path,
            TextFile.Read(path),
            n is null && registry.Sif is null ? [Column.Id, Column.N] : [Column.Id]
        );
        table.Expect([Column.Id, Column.N, Column.Start]);
        List<BenchCase> cases = [];
        HashSet<BenchCase> seen = [];
        foreach (Row row in table.Rows)
        {
            string beside = Path.Combine(Path.GetDirectoryName(path)!, row[Column.Start]);
            bool isFromFile =
                Starts.IsFile(row[Column.Start]) || (row[Column.Start].Contains('.') && File.Exists(beside));
            cases.Add(isFromFile ? ReadWithStartFile(row, registry, files, beside) : Read(row, registry, n));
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

    private static BenchCase ReadWithStartFile(Row row, Registry registry, StartFiles files, string path)
    {
        string start = row.Locate(() => files.Add(path));
        int size = files.Points[start].Length;
        BenchCase which = Read(row, registry, size, Starts.Standard);
        return which.N == size
            ? which with
            {
                Start = start,
            }
            : throw row.Fault($"{path} holds {size} numbers, and n is {which.N}");
    }

    private static BenchCase Read(Row row, Registry registry, int? size, string? start = null) =>
        row.Locate(() =>
        {
            IProblem problem = Posing.ForBenchmark(registry.Problem(row[Column.Id]));
            Sizes sizes = problem.Info.Sizes;
            bool mayOmitSize = size is not null || sizes.Least == sizes.Most;
            int n = row[Column.N].Length == 0 && mayOmitSize ? sizes.Nearest(size ?? 1) : row.Table.Size(row[Column.N]);
            return BenchCase.Of(problem, n, start ?? Starts.Normalise(row[Column.Start], row.HasDecimalCommas));
        });
}
