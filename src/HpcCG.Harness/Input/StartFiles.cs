namespace HpcCG.Harness.Input;

/// <summary>The start files of a suite. Results call each by its name alone, so that they do not depend on where it lies.</summary>
internal sealed class StartFiles(Action<string> warn)
{
    public Dictionary<string, double[]> Points { get; } = [];

    /// <summary>Reads a file, and gives the name of its start.</summary>
    public string Add(string path)
    {
        string name = $"file:{Path.GetFileName(path).ReplaceLineEndings(" ").Trim().ToLowerInvariant()}";
        double[] point = new StartFile(path, warn).Read();
        return Points.TryAdd(name, point) || Points[name].SequenceEqual(point)
            ? name
            : throw new InputException($"Two different start files are called '{Path.GetFileName(path)}'. Rename one.");
    }
}
