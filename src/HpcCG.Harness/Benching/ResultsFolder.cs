using System.Text;
using HpcCG.Harness.Input;

namespace HpcCG.Harness.Benching;

/// <summary>A folder that rows are added to as they finish, so that a run can be resumed.</summary>
internal sealed class ResultsFolder : IDisposable
{
    public const string SettingsName = "settings.json";
    public const string ResultsName = "results.csv";

    private readonly FileStream padlock;
    private readonly FileStream rows;
    private readonly string settingsPath;
    private readonly string header;

    public ResultsFolder(string folder, Manifest manifest, IEnumerable<string> hashesOfLessCode, bool overwrite)
    {
        Directory.CreateDirectory(folder);
        padlock = Lock(folder);
        try
        {
            string resultsPath = Path.Combine(folder, ResultsName);
            settingsPath = Path.Combine(folder, SettingsName);
            bool isResuming = !overwrite && (File.Exists(resultsPath) || File.Exists(settingsPath));
            Manifest = isResuming ? Resume(folder, manifest, hashesOfLessCode) : manifest;

            // A folder keeps its format, so that its rows stay as they are.
            header = Manifest.FormatVersion == 1 ? ResultsFile.HeaderOfFormat1 : ResultsFile.Header;
            Finished = isResuming && File.Exists(resultsPath) ? Recover(resultsPath) : [];

            // Rows first, so that a kill in between cannot leave old rows under new settings.
            AtomicFile.Write(
                resultsPath,
                header + "\n" + string.Concat(Finished.Select(run => ResultsFile.FormatRow(run, header)))
            );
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

        rows.Write(Encoding.UTF8.GetBytes(ResultsFile.FormatRow(result, header)));
        Finished.Add(result);
    }

    public void Dispose()
    {
        rows.Dispose();
        padlock.Dispose();
    }

    /// <summary>The stored manifest, with any methods that are being added.</summary>
    private static Manifest Resume(string folder, Manifest wanted, IEnumerable<string> hashesOfLessCode)
    {
        var stored = Manifest.TryRead(Path.Combine(folder, SettingsName));
        string? conflict = stored is null
            ? "come with no readable settings.json"
            : wanted.Conflict(stored, hashesOfLessCode);
        return conflict is null
            ? stored! with
            {
                Methods = [.. stored.Methods.Union(wanted.Methods)],
                CodeHash = wanted.CodeHash,
            }
            : throw new InputException(
                $"The results in '{folder}' {conflict}. Choose another folder, or replace them with --overwrite."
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
        string text = TextFile.Read(path);
        string whole = text[..(text.LastIndexOf('\n') + 1)];
        return whole.Length == 0 ? [] : [.. ResultsFile.Parse(path, whole)];
    }
}
