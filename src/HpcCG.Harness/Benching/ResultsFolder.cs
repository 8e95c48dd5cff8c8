using System.Text;
using HpcCG.Harness.Input;

namespace HpcCG.Harness.Benching;

/// <summary>What may be done with the results that a folder already holds.</summary>
/// <param name="Overwrites">Whether to replace them all.</param>
/// <param name="RerunsChanged">Whether to replace those whose code has changed, and not refuse.</param>
/// <param name="HashesOfLessCode">For a folder with no fingerprints, the hashes of the code less some of its parts.</param>
internal sealed record Resuming(bool Overwrites, bool RerunsChanged, IEnumerable<string> HashesOfLessCode);

/// <summary>A folder that rows are added to as they finish, so that a run can be resumed.</summary>
internal sealed class ResultsFolder : IDisposable
{
    public const string SettingsName = "settings.json";
    public const string ResultsName = "results.csv";

    private readonly FileStream padlock;
    private readonly FileStream rows;
    private readonly string settingsPath;
    private readonly RowFormat format;

    /// <param name="folder">The folder, which is made if need be.</param>
    /// <param name="wanted">What is to be run.</param>
    /// <param name="measures">The names of the problems' own measures.</param>
    /// <param name="resuming">What may be done with the results that are there.</param>
    public ResultsFolder(string folder, Manifest wanted, IEnumerable<string> measures, Resuming resuming)
    {
        Directory.CreateDirectory(folder);
        padlock = Lock(folder);
        try
        {
            string resultsPath = Path.Combine(folder, ResultsName);
            settingsPath = Path.Combine(folder, SettingsName);
            bool isResuming = !resuming.Overwrites && (File.Exists(resultsPath) || File.Exists(settingsPath));
            (Manifest, Finished) = isResuming ? Resume(folder, wanted, resuming) : (wanted, []);

            // A folder keeps its format, so that its rows stay as they are.
            format = new RowFormat(
                Manifest.FormatVersion,
                [.. Finished.SelectMany(run => run.Measures.Keys).Union(measures)]
            );

            // Rows first, so that a kill in between cannot leave old rows under new settings.
            AtomicFile.Write(resultsPath, format.Header + string.Concat(Finished.Select(format.Row)));
            Manifest.Write(settingsPath);
            rows = new FileStream(resultsPath, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch
        {
            padlock.Dispose();
            throw;
        }
    }

    public Manifest Manifest { get; private set; }

    public List<RunResult> Finished { get; }

    public void Add(RunResult result, UsedSettings? used)
    {
        if (used is not null && !Manifest.Used.Contains(used))
        {
            Manifest = Manifest with { Used = [.. Manifest.Used, used] };
            Manifest.Write(settingsPath);
        }

        rows.Write(Encoding.UTF8.GetBytes(format.Row(result)));
        Finished.Add(result);
    }

    public void Dispose()
    {
        rows.Dispose();
        padlock.Dispose();
    }

    /// <summary>The stored manifest, with any methods that are being added, and the rows that still stand.</summary>
    private static (Manifest, List<RunResult>) Resume(string folder, Manifest wanted, Resuming resuming)
    {
        var stored = Manifest.TryRead(Path.Combine(folder, SettingsName));
        string? conflict = stored is null
            ? "come with no readable settings.json"
            : wanted.Conflict(stored, resuming.HashesOfLessCode);
        if (conflict is not null)
        {
            throw new InputException(
                $"The results in '{folder}' {conflict}. Choose another folder, or replace them with --overwrite."
            );
        }

        List<RunResult> finished = Recover(Path.Combine(folder, ResultsName));
        string[] changed = [.. finished.SelectMany(run => wanted.ChangesTo(run, stored!)).Distinct()];
        int stale = finished.RemoveAll(run => wanted.ChangesTo(run, stored!).Any());
        if (stale > 0 && !resuming.RerunsChanged)
        {
            throw new InputException(
                $"{stale} of the results in '{folder}' were run with other code: {string.Join(", ", changed.Take(5))}{(changed.Length > 5 ? " and more" : "")} changed. "
                    + $"Add --rerun-changed to replace those, and keep the other {finished.Count}."
            );
        }

        return (
            stored! with
            {
                Methods = [.. stored.Methods.Union(wanted.Methods)],
                Used = [.. stored.Used.Where(used => !changed.Contains(Manifest.MethodKey(used.Method)))],
                CodeHash = wanted.CodeHash,
                Fingerprints = wanted.Fingerprints,
                CoversCode = wanted.CoversCode,
            },
            finished
        );
    }

    private static FileStream Lock(string folder)
    {
        string path = Path.Combine(folder, ".lock");
        try
        {
            return new FileStream(
                path,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                0,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException exception) when (File.Exists(path))
        {
            throw new InputException($"Another run is writing to '{folder}'.", exception);
        }
    }

    /// <summary>The finished rows. A last line without its end was cut off by a kill, and is run again.</summary>
    private static List<RunResult> Recover(string path)
    {
        string text = File.Exists(path) ? TextFile.Read(path) : "";
        string whole = text[..(text.LastIndexOf('\n') + 1)];
        return whole.Length == 0 ? [] : [.. ResultsFile.Parse(path, whole)];
    }
}
