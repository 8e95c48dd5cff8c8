using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Benching;

/// <summary>A file that belongs to a case, and to a method or some other name.</summary>
internal sealed record RunFile(BenchCase Case, string Name, string FileName);

/// <summary>A folder with a file for each run, and an index.csv that says which is which. Names may hold anything, and paths may not.</summary>
internal sealed class RunFiles
{
    private const string Header = "id,n,start,method,file\n";
    private const int LongestStem = 80;

    private static readonly Column FileName = new("file");

    private readonly string folder;

    public RunFiles(string results, string name)
    {
        folder = Path.Combine(results, name);
        string text = File.Exists(Index) ? TextFile.Read(Index) : Header;
        IEnumerable<Row> rows =
            Table.TryParse(Index, text[..(text.LastIndexOf('\n') + 1)], Column.Id, FileName)?.Rows ?? [];
        Files = [.. rows.Select(row => row.Locate(() => Read(row))).Distinct()];
    }

    public List<RunFile> Files { get; }

    private string Index => Path.Combine(folder, "index.csv");

    public string PathOf(RunFile file) => Path.Combine(folder, file.FileName);

    /// <summary>Enters a file in the index, and gives the path to write it to.</summary>
    public string Add(BenchCase which, string name, string extension)
    {
        name = name.ReplaceLineEndings(" ");
        string full = Invariant($"{which.Id}_{which.N}_{which.Start}_{name}");
        string stem = string.Concat(
            full.Take(LongestStem).Select(c => char.IsAsciiLetterOrDigit(c) || c == '_' ? c : '-')
        );
        RunFile file = new(which, name, $"{stem}_{Hashes.Short(full)[..8]}{extension}");
        if (!Files.Contains(file))
        {
            Directory.CreateDirectory(folder);
            File.AppendAllText(Index, (File.Exists(Index) ? "" : Header) + LineOf(file));
            Files.Add(file);
        }

        return PathOf(file);
    }

    public void KeepOnly(Predicate<RunFile> isWanted)
    {
        Files.FindAll(file => !isWanted(file)).ForEach(file => File.Delete(PathOf(file)));
        Files.RemoveAll(file => !isWanted(file));
        if (File.Exists(Index))
        {
            AtomicFile.Write(Index, Header + string.Concat(Files.Select(LineOf)));
        }
    }

    private static string LineOf(RunFile file) =>
        CsvText.Line([
            CsvText.Shield(file.Case.Id),
            Invariant($"{file.Case.N}"),
            file.Case.Start,
            CsvText.Shield(file.Name),
            CsvText.Shield(file.FileName),
        ]);

    private static RunFile Read(Row row) =>
        new(
            new BenchCase(CsvText.Unshield(row[Column.Id]), Numbers.Count(row[Column.N], "n"), row[Column.Start]),
            CsvText.Unshield(row[ResultColumns.Method]),
            Path.GetFileName(CsvText.Unshield(row[FileName]))
        );
}
