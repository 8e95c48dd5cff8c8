using HpcCG.Harness;
using HpcCG.Harness.Reports;
using HpcCG.Problems;

namespace HpcCG.Cli;

/// <summary>Saves a point in the format that its file's name promises.</summary>
internal static class PointFile
{
    /// <summary>Extensions that a column of numbers must not go under.</summary>
    private static readonly string[] OtherFormats =
        ".png .jpg .jpeg .gif .bmp .tif .tiff .webp .pgm .ppm .svg .eps .pdf .html .xml .json .xls .xlsx .ods .mat .npy .npz .h5 .hdf5 .parquet .pkl .rds .zip .gz".Split(
            ' '
        );

    /// <summary>Called before the solve, so that none is lost to a name that is refused.</summary>
    public static Action<double[]> Writer(string path, ProblemInfo problem)
    {
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".png" when problem.Draw is { } draw:
                return x => File.WriteAllBytes(path, Png.Encode(draw(x)));
            case ".json":
                return x => File.WriteAllText(path, JsonText.Of(x).ToJsonString() + "\n");
            default:
                RequireText(
                    path,
                    "a point is saved as text or as .json, and as .png only by a problem that draws itself"
                );
                return x => Starts.WriteFile(path, x);
        }
    }

    public static void RequireText(string path, string why)
    {
        if (OtherFormats.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
        {
            throw new InputException($"Cannot write '{path}': {why}.");
        }
    }
}
