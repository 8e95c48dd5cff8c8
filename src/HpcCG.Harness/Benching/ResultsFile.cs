using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;

namespace HpcCG.Harness;

/// <summary>Reads and writes results. Use a <see cref="ResultsReader"/> to learn what was passed over.</summary>
public static class ResultsFile
{
    /// <summary>A file with at least a problem, a method and one measure. Without a column that says, a run is solved if it has its measures.</summary>
    /// <exception cref="InputException">The file cannot be read, or a row is wrong or ambiguous.</exception>
    public static IReadOnlyList<RunResult> Read(string path) => Parse(path, TextFile.Read(path));

    /// <inheritdoc cref="ResultsReader.Merge"/>
    public static IReadOnlyList<RunResult> Merge(IEnumerable<string> paths) => new ResultsReader().Merge(paths);

    internal static RunResult[] Parse(string source, string text) =>
        [.. new ResultRows(source, text, new OutcomeWords([], [])).Read().Select(entry => entry.Result)];
}
