using System.Globalization;

namespace HpcCG.Samples.Mpi;

/// <summary>CSV files with no header. Each row has its features, and then a label of 0 or 1.</summary>
public static class RowFiles
{
    /// <summary>The features row by row, and the labels as -1 and +1.</summary>
    public static (double[] Features, double[] Labels) Read(IEnumerable<string> paths)
    {
        List<double> features = [];
        List<double> labels = [];
        int? length = null;
        foreach (string path in paths)
        {
            foreach ((int index, string line) in File.ReadLines(path).Index())
            {
                double[] row = Array.ConvertAll(line.Split(','), NumberOrNaN);
                length ??= row.Length;
                if (row.Length != length || !row.All(double.IsFinite) || row[^1] is not (0 or 1))
                {
                    throw new InvalidDataException(
                        $"{path}, line {index + 1}: expected {length - 1} numbers, and then 0 or 1."
                    );
                }

                features.AddRange(row.AsSpan(..^1));
                labels.Add((2 * row[^1]) - 1);
            }
        }

        return ([.. features], [.. labels]);
    }

    public static void MakeUp(string folder, int files, int rowsInEach)
    {
        const int columns = 10;
        (double[] features, double[] labels) = LogisticRegression.MakeUp(files * rowsInEach, columns);
        IEnumerable<string> lines = features
            .Chunk(columns)
            .Zip(labels, (row, label) => string.Join(',', row.Append((label + 1) / 2).Select(Text)));
        Directory.CreateDirectory(folder);
        foreach ((int file, string[] rows) in lines.Chunk(rowsInEach).Index())
        {
            File.WriteAllLines(Path.Combine(folder, $"rows-{file}.csv"), rows);
        }
    }

    private static string Text(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    private static double NumberOrNaN(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
