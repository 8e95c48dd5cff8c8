using System.Globalization;
using System.Runtime.InteropServices;

namespace HpcCG.Samples.Mpi;

/// <summary>
/// Numbered copies of one rank's x. Each rank keeps its last two, since a job can die when only some have finished the newest.
/// No rank gets further ahead than that, as the ranks meet after every callback.
/// </summary>
public sealed class Checkpoints(Cluster cluster, string folder)
{
    private readonly string name = $"rank-{cluster.Rank}-of-{cluster.Size}";
    private int last;

    /// <summary>Loads the newest point that every rank has. All must call it.</summary>
    public bool TryRestore(Span<double> x)
    {
        Directory.CreateDirectory(folder);
        last = (int)cluster.Min(Saved().DefaultIfEmpty(0).Max());

        // A newer one must not be taken later for part of this job's.
        DeleteWhere(number => number > last);
        if (last == 0)
        {
            return false;
        }

        using FileStream file = File.OpenRead(PathOf(last));
        if (file.Length != (long)x.Length * sizeof(double))
        {
            throw new InvalidDataException($"'{file.Name}' belongs to a problem of another size.");
        }

        file.ReadExactly(MemoryMarshal.AsBytes(x));
        return true;
    }

    /// <summary>The file gets its name only when it is whole and on the disk.</summary>
    public void Save(ReadOnlySpan<double> x)
    {
        string unfinished = Path.Combine(folder, $"{name}-unfinished");
        using (FileStream file = File.Create(unfinished))
        {
            file.Write(MemoryMarshal.AsBytes(x));
            file.Flush(flushToDisk: true);
        }

        File.Move(unfinished, PathOf(++last), overwrite: true);
        DeleteWhere(number => number < last - 1);
    }

    public void Delete() => DeleteWhere(_ => true);

    private string PathOf(int number) => Path.Combine(folder, $"{name}.{number}");

    private int[] Saved() =>
        [
            .. Directory
                .GetFiles(folder, $"{name}.*")
                .Select(path => int.Parse(Path.GetExtension(path).AsSpan(1), CultureInfo.InvariantCulture)),
        ];

    private void DeleteWhere(Func<int, bool> condition)
    {
        foreach (int number in Saved().Where(condition))
        {
            File.Delete(PathOf(number));
        }
    }
}
