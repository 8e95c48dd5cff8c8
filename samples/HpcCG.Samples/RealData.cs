using System.Globalization;

namespace HpcCG.Samples;

/// <summary>Public data sets, from the folder that HPCCG_DATA names. Each is null without it; samples/README.md credits them.</summary>
public static class RealData
{
    public static string? Folder =>
        Environment.GetEnvironmentVariable("HPCCG_DATA") is { Length: > 0 } folder ? folder : null;

    public static Picture? Photograph() => Folder is null ? null : Picture.Load(Path.Combine(Folder, "camera.pgm"));

    /// <summary>The features row by row, and the labels as -1 and +1.</summary>
    public static (double[] Features, double[] Labels)? BreastCancer()
    {
        if (Folder is null)
        {
            return null;
        }

        double[][] rows =
        [
            .. File.ReadLines(Path.Combine(Folder, "breast_cancer.csv"))
                .Skip(1)
                .Select(line => Array.ConvertAll(line.Split(','), Number)),
        ];
        return ([.. rows.SelectMany(row => row[..^1])], [.. rows.Select(row => 2 * row[^1] - 1)]);
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
