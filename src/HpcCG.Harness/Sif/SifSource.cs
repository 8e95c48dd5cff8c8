using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;
using HpcCG.Sif;

namespace HpcCG.Harness.Sif;

/// <summary>A SIF file on disk, whose faults become messages with its path.</summary>
internal sealed class SifSource
{
    private readonly string path;

    public SifSource(string name, string path)
    {
        this.path = path;
        string text = TextFile.Read(path);
        File = Guard(() => new SifFile(text, name));
        Fingerprint = Hashes.Short(
            string.Join(
                '\n',
                text.Split('\n').Select(line => line.TrimEnd()).Where(line => line is not ([] or ['*', ..]))
            )
        );
    }

    public SifFile File { get; }

    /// <summary>A hash of all but its comments.</summary>
    public string Fingerprint { get; }

    public IEnumerable<string> Warnings => File.Warnings.Take(1).Select(warning => $"{path}, {warning}");

    public string IdWith(string parameters) => Guard(() => File.IdWith(parameters));

    public SifProblem Decode(string parameters) => Guard(() => File.Decode(parameters));

    /// <summary>The largest size that the file lists and that is not above n, or else its smallest.</summary>
    public string IdNear(int n)
    {
        List<(string Parameters, int Size)> sizes = [("", TryCount(""))];
        foreach (string listed in File.ListedSizes)
        {
            // The largest take seconds to count.
            sizes.Add((listed, TryCount(listed)));
            if (sizes[^1].Size >= n)
            {
                break;
            }
        }

        sizes.RemoveAll(entry => entry.Size == 0);
        return sizes is [] ? File.Name
            : sizes.Any(entry => entry.Size <= n)
                ? IdWith(sizes.Where(entry => entry.Size <= n).MaxBy(entry => entry.Size).Parameters)
            : IdWith(sizes.MinBy(entry => entry.Size).Parameters);
    }

    private int TryCount(string parameters)
    {
        try
        {
            return File.CountVariables(parameters);
        }
        catch (SifException)
        {
            // A listed size may be past the limits, or need other lines to change too.
            return 0;
        }
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SifException exception)
        {
            throw new InputException($"{path}{(exception.Line > 0 ? "," : ":")} {exception.Message}", exception);
        }
    }
}
