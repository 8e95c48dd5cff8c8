using System.Text;
using HpcCG.Harness.Input;

namespace HpcCG.Harness.Benching;

/// <summary>A folder that rows are added to as they finish, so that a run can be resumed.</summary>
internal sealed class ResultsFolder : IDisposable
{
    public const string SettingsName = "settings.json";

    private readonly FileStream padlock;
    private readonly FileStream rows;

    public ResultsFolder(string folder, Manifest manifest, bool overwrite)
    {
        Directory.CreateDirectory(folder);
        padlock = Lock(folder);
        try
        {
            string results = Path.Combine(folder, "results.csv");
            string settings = Path.Combine(folder, SettingsName);
            Manifest? stored = overwrite ? null : Manifest.TryRead(settings);
            if (
                !overwrite
                && (File.Exists(results) || File.Exists(settings))
                && (stored is null ? "come with no readable settings.json" : manifest.Conflict(stored)) is { } conflict
            )
            {
                throw new InputException(
                    $"The results in '{folder}' {conflict}. Choose another folder, or replace them with --overwrite."
                );
            }

            Manifest = stored ?? manifest;
            Finished = stored is not null && File.Exists(results) ? Recover(results) : [];

            // Rows first, so that a kill in between cannot leave old rows under new settings.
            AtomicFile.Write(
                results,
                ResultsFile.Header + "\n" + string.Concat(Finished.Select(ResultsFile.FormatRow))
            );
            Manifest.Write(settings);
            rows = new FileStream(results, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch
        {
            padlock.Dispose();
            throw;
        }
    }

    public Manifest Manifest { get; }

    public List<RunResult> Finished { get; }

    public void Add(RunResult result)
    {
        rows.Write(Encoding.UTF8.GetBytes(ResultsFile.FormatRow(result)));
        Finished.Add(result);
    }

    public void Dispose()
    {
        rows.Dispose();
        padlock.Dispose();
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
        return whole.Length == 0 ? [] : [.. ResultsFile.Parse(path, whole).Select(entry => entry.Result)];
    }
}
