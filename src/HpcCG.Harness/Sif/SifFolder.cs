using System.Collections.Concurrent;
using HpcCG.Harness.Naming;
using HpcCG.Harness.Sif;

namespace HpcCG.Harness;

/// <summary>A folder of SIF files, such as CUTEst's. A problem is compiled when it is first evaluated.</summary>
public sealed class SifFolder
{
    private readonly SortedDictionary<string, string> paths = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, SifSource> sources = [];
    private readonly ConcurrentDictionary<string, SifEntry> entries = [];

    /// <summary>Lists the folder, and reads no file yet.</summary>
    /// <param name="path">The folder, or one file.</param>
    /// <exception cref="InputException">It has no SIF files.</exception>
    public SifFolder(string path)
    {
        Location = path;
        IEnumerable<string> files =
            Directory.Exists(path)
                ? Directory
                    .EnumerateFiles(path)
                    .Where(file => Path.GetExtension(file).Equals(".sif", StringComparison.OrdinalIgnoreCase))
            : File.Exists(path) ? [path]
            : throw new InputException($"There is no folder '{path}'.");
        foreach (string file in files)
        {
            paths[Path.GetFileNameWithoutExtension(file)] = file;
        }

        if (paths.Count == 0)
        {
            throw new InputException($"There are no .SIF files in '{path}'.");
        }
    }

    /// <summary>Where compiled problems are kept: by default the folder that HPCCG_CACHE names, or one of the user's own.</summary>
    public string CacheFolder { get; init; } = AssemblyCache.DefaultFolder;

    /// <summary>The names of the files, less their extension.</summary>
    public IReadOnlyCollection<string> Names => paths.Keys;

    internal string Location { get; }

    /// <summary>What is doubtful in the files of the problems that have been asked for.</summary>
    internal IEnumerable<string> Warnings(IEnumerable<string> ids) =>
        ids.Select(id => FindSource(id.Split(':')[0])).OfType<SifSource>().SelectMany(source => source.Warnings);

    /// <summary>The problem that an id such as <c>TORSION1:Q=37</c> names, or null if there is no such file.</summary>
    /// <exception cref="InputException">The file or a parameter is wrong.</exception>
    public IProblem? Find(string id) => FindEntry(id)?.Problem;

    internal SifEntry? FindEntry(string id)
    {
        string[] parts = id.Split(':', 2, StringSplitOptions.TrimEntries);
        string parameters = parts.ElementAtOrDefault(1) ?? "";
        return FindSource(parts[0]) is { } source
            ? entries.GetOrAdd(
                source.IdWith(parameters),
                _ => new SifEntry(source, parameters, new AssemblyCache(CacheFolder))
            )
            : null;
    }

    /// <summary>The id of the listed size that is nearest to n. An id that sets parameters stands as it is.</summary>
    internal string IdNear(string id, int? n) =>
        n is { } size && FindSource(id) is { } source ? source.IdNear(size) : id;

    internal SifEntry Entry(string id) => FindEntry(id) ?? throw Spelling.Unknown("SIF file", id.Split(':')[0], Names);

    internal SifSource? FindSource(string name) =>
        (
            paths.ContainsKey(name)
                ? name
                : Names.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))
        )
            is { } found
            ? sources.GetOrAdd(found, _ => new SifSource(found, paths[found]))
            : null;
}
