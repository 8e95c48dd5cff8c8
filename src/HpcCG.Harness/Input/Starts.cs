using HpcCG.Harness.Input;

namespace HpcCG.Harness;

/// <summary>Reads starting points: patterns and files.</summary>
public static class Starts
{
    /// <summary>The name of a problem's own start.</summary>
    public const string Standard = "standard";

    private static readonly string[] Words = [Standard, "probe", "index"];

    /// <summary>A pattern in its one spelling: <c>standard</c>, <c>probe</c>, <c>index</c>, <c>random:seed=1</c>, or numbers such as <c>-1.2;1</c>.</summary>
    /// <param name="pattern">The pattern. Empty text means the standard start.</param>
    /// <param name="hasDecimalCommas">Whether a lone comma is known to mark decimals.</param>
    /// <exception cref="InputException">It is no pattern, or is ambiguous.</exception>
    public static string Normalise(string pattern, bool hasDecimalCommas = false)
    {
        string text = pattern.Trim().ToLowerInvariant();
        return text.Length == 0 ? Standard
            : Words.Contains(text) ? text
            : RandomStart.TryParse(text) is { } random ? random.ToString()
            : string.Join(
                ';',
                NumberList.Split(text, hasDecimalCommas).Select(NumberList.Finite).Select(Numbers.Format)
            );
    }

    /// <summary>The start that a pattern means for a problem.</summary>
    public static Start Resolve(string pattern, ProblemInfo problem) =>
        Normalise(pattern) switch
        {
            Standard => problem.Start,
            "probe" => problem.Start.Probe(),
            "index" => Start.Index,
            var text when RandomStart.TryParse(text) is { } random => random.Around(problem.Start),
            var numbers => Start.Repeat([.. numbers.Split(';').Select(NumberList.Finite)]),
        };

    /// <summary>The point that a pattern or a file gives. A file sets the size itself.</summary>
    /// <exception cref="InputException">The start cannot be read, or the problem forbids the size.</exception>
    public static double[] Create(IProblem problem, string patternOrPath, int? n) =>
        Create(problem, patternOrPath, n, _ => { });

    /// <summary>The point that a pattern or a file gives, telling <paramref name="warn"/> of anything doubtful in the file.</summary>
    /// <exception cref="InputException">The start cannot be read, or the problem forbids the size.</exception>
    public static double[] Create(IProblem problem, string patternOrPath, int? n, Action<string> warn)
    {
        if (!IsFile(patternOrPath))
        {
            BenchCase which = BenchCase.Of(problem, n ?? problem.Info.Sizes.Nearest(Suite.DefaultSize), patternOrPath);
            return Resolve(which.Start, problem.Info).Create(which.N!.Value);
        }

        double[] x = new StartFile(patternOrPath, warn).Read();
        return BenchCase.Of(problem, n ?? x.Length).N == x.Length
            ? x
            : throw new InputException($"{patternOrPath} holds {x.Length} numbers, and n is {n}.");
    }

    /// <summary>A point saved as one column or one row, perhaps under a title or a header.</summary>
    /// <exception cref="InputException">The file cannot be read, or is ambiguous.</exception>
    public static double[] ReadFile(string path) => new StartFile(path, _ => { }).Read();

    /// <summary>Saves a point as one column, which <see cref="ReadFile"/> reads back exactly.</summary>
    public static void WriteFile(string path, double[] x) => File.WriteAllLines(path, x.Select(Numbers.Format));

    internal static bool IsFile(string patternOrPath) =>
        !Words.Contains(patternOrPath)
        && (Path.Exists(patternOrPath) || Path.GetExtension(patternOrPath) is ".csv" or ".txt" or ".tsv" or ".dat");
}
