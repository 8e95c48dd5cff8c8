using System.Globalization;

namespace HpcCG.Tests.Support;

/// <summary>Files of the checkout that the tests were built in.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>The rows of a CSV file without quotes, less its header.</summary>
    public static string[][] Rows(string relative) =>
        [.. File.ReadLines(PathOf(relative)).Skip(1).Select(line => line.Split(','))];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "global.json")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
