using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;
using Entry = (HpcCG.Harness.Input.Row Row, HpcCG.Harness.RunResult Result);

namespace HpcCG.Harness;

/// <summary>Reads results from any program or paper, and keeps a warning for whatever it passes over or assumes.</summary>
public sealed class ResultsReader
{
    private readonly List<string> warnings = [];

    /// <summary>Statuses or codes that mean success, beyond the known ones.</summary>
    public IReadOnlyCollection<string> Solved { get; init; } = [];

    /// <summary>Statuses or codes that mean failure, beyond the known ones.</summary>
    public IReadOnlyCollection<string> Failed { get; init; } = [];

    /// <summary>What has been passed over or assumed so far.</summary>
    public IReadOnlyList<string> Warnings => [.. warnings.Distinct()];

    /// <summary>
    /// Several files as one. A row without a size or start joins the one case that it can mean.
    /// A method that two files both ran on the same case is told apart by the later file's name.
    /// </summary>
    /// <exception cref="InputException">A file cannot be read, or a row is wrong or ambiguous.</exception>
    public IReadOnlyList<RunResult> Merge(IEnumerable<string> paths)
    {
        Entry[] entries = [.. paths.DistinctBy(Path.GetFullPath).SelectMany(Read)];
        entries = JoinLetterCases(
            entries,
            run => run.Case.Id,
            (run, id) => run with { Case = run.Case with { Id = id } }
        );
        entries = JoinLongNames(entries);
        ILookup<string, BenchCase> known = entries.Select(entry => entry.Result.Case).Distinct().ToLookup(c => c.Id);
        entries = [.. entries.Select(entry => (entry.Row, entry.Result with { Case = Complete(entry, known) }))];
        entries = JoinLetterCases(entries, run => run.Method, (run, method) => run with { Method = method });
        WarnOfUnsharedFiles(entries);
        return entries.Length > 0
            ? TellFilesApart(entries)
            : throw new InputException("There are no results in the files.");
    }

    private static List<RunResult> TellFilesApart(Entry[] entries)
    {
        List<RunResult> merged = [];
        HashSet<(BenchCase, string)> taken = [];
        foreach (IGrouping<Table, Entry> file in entries.GroupBy(entry => entry.Row.Table))
        {
            HashSet<string> clashing =
            [
                .. file.Select(entry => entry.Result)
                    .Where(run => taken.Contains((run.Case, run.Method)))
                    .Select(run => run.Method),
            ];
            foreach ((Row row, RunResult run) in file)
            {
                merged.Add(
                    clashing.Contains(run.Method) ? run with { Method = $"{run.Method} ({file.Key.Source})" } : run
                );
                if (!taken.Add((run.Case, merged[^1].Method)))
                {
                    throw row.Fault(
                        $"{run.Method} on {run.Case.Id} is there twice. Add a column n or start that tells the runs apart"
                    );
                }
            }
        }

        return merged;
    }

    private static BenchCase Complete(Entry entry, ILookup<string, BenchCase> known)
    {
        BenchCase partial = entry.Result.Case;
        if (partial.N is not null && partial.Start.Length > 0)
        {
            return partial;
        }

        BenchCase[] fuller = [.. known[partial.Id].Where(other => other != partial && Refines(other, partial))];
        return fuller.Where(c => !fuller.Any(other => other != c && Refines(other, c))).ToArray() switch
        {
            [] => partial,
            [var only] => only,
            _ => throw entry.Row.Fault(
                $"the other results have {partial.Id} at several sizes or starts. Add the columns n and start to say which this is"
            ),
        };
    }

    private static bool Refines(BenchCase full, BenchCase part) =>
        (part.N is null || part.N == full.N) && (part.Start.Length == 0 || part.Start == full.Start);

    /// <summary>Papers write "Extended Rosenbrock function" for the catalogue's ext-rosenbrock.</summary>
    private static string ShortName(string id) =>
        Column
            .Normalise(id)
            .Replace("extended", "ext")
            .Replace("generalized", "gen")
            .Replace("generalised", "gen")
            .Replace("function", "");

    private Entry[] JoinLongNames(Entry[] entries)
    {
        ILookup<string, Entry> ours = entries
            .Where(entry => Catalog.Find(entry.Result.Case.Id) is not null)
            .ToLookup(entry => ShortName(entry.Result.Case.Id));
        Entry Join(Entry entry)
        {
            BenchCase which = entry.Result.Case;
            Entry[] alike = Catalog.Find(which.Id) is null ? [.. ours[ShortName(which.Id)]] : [];
            if (alike is [] || alike.Any(other => other.Row.Table == entry.Row.Table))
            {
                return entry;
            }

            warnings.Add($"{entry.Row.Table.Source}: '{which.Id}' is taken as {alike[0].Result.Case.Id}.");
            return (entry.Row, entry.Result with { Case = which with { Id = alike[0].Result.Case.Id } });
        }

        return [.. entries.Select(Join)];
    }

    /// <summary>A file of other cases for the same methods only lengthens the suite.</summary>
    private void WarnOfUnsharedFiles(Entry[] entries)
    {
        foreach (IGrouping<Table, Entry> file in entries.GroupBy(entry => entry.Row.Table))
        {
            RunResult[] others = [.. entries.Where(entry => entry.Row.Table != file.Key).Select(entry => entry.Result)];
            bool sharesCase = others.Select(run => run.Case).Intersect(file.Select(entry => entry.Result.Case)).Any();
            bool addsMethod = file.Select(entry => entry.Result.Method).Except(others.Select(run => run.Method)).Any();
            if (others.Length > 0 && addsMethod && !sharesCase)
            {
                warnings.Add(
                    $"{file.Key.Source} shares no case with the other results. Check the names of its problems, and their sizes and starts."
                );
            }
        }
    }

    private Entry[] Read(string path)
    {
        ResultRows rows = new(path, TextFile.Read(path), new OutcomeWords(Solved, Failed));
        Entry[] entries = rows.Read();
        warnings.AddRange(rows.Warnings);
        return entries;
    }

    /// <summary>Names that differ only in letter case are one, unless joining them would make two runs the same.</summary>
    private Entry[] JoinLetterCases(
        Entry[] entries,
        Func<RunResult, string> nameOf,
        Func<RunResult, string, RunResult> rename
    )
    {
        Dictionary<string, string> joined = new(StringComparer.OrdinalIgnoreCase);
        foreach (
            IGrouping<string, RunResult> runs in entries
                .Select(entry => entry.Result)
                .GroupBy(nameOf, StringComparer.OrdinalIgnoreCase)
        )
        {
            string[] spellings = [.. runs.Select(nameOf).Distinct()];
            int CountKeys(IEnumerable<RunResult> some) => some.DistinctBy(run => (run.Case, run.Method)).Count();
            if (spellings.Length > 1 && CountKeys(runs.Select(run => rename(run, runs.Key))) == CountKeys(runs))
            {
                joined[runs.Key] = runs.Key;
                warnings.Add($"{string.Join(" and ", spellings.Select(name => $"'{name}'"))} are taken as one name.");
            }
        }

        return
        [
            .. entries.Select(entry =>
                (
                    entry.Row,
                    joined.TryGetValue(nameOf(entry.Result), out string? name)
                        ? rename(entry.Result, name)
                        : entry.Result
                )
            ),
        ];
    }
}
