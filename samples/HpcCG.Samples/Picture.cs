using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace HpcCG.Samples;

/// <summary>A grey picture, row by row, from 0 for black to 1 for white. Its files are binary PGM.</summary>
public sealed partial record Picture(double[] Pixels, int Width)
{
    public static Picture Load(string path)
    {
        byte[] bytes = File.ReadAllBytes(path);
        Match header = Header().Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 1000)));
        int Size(int group) => int.Parse(header.Groups[group].Value, CultureInfo.InvariantCulture);
        return header.Success && bytes.Length - header.Length == (long)Size(1) * Size(2)
            ? new Picture([.. bytes.Skip(header.Length).Select(level => level / 255.0)], Size(1))
            : throw new InvalidDataException($"'{path}' is not a whole 8-bit binary PGM file.");
    }

    public static Picture NoisyDisc(int size)
    {
        Random random = new(1);
        double Level(int i) => double.Hypot(i / size - size / 2, i % size - size / 2) < size / 3 ? 0.7 : 0.3;
        return new Picture(
            [.. Enumerable.Range(0, size * size).Select(i => Level(i) + 0.3 * (random.NextDouble() - 0.5))],
            size
        );
    }

    public void Save(string path) =>
        File.WriteAllBytes(
            path,
            [
                .. Encoding.ASCII.GetBytes($"P5\n{Width} {Pixels.Length / Width}\n255\n"),
                .. Pixels.Select(v => (byte)Math.Round(255 * Math.Clamp(v, 0, 1))),
            ]
        );

    [GeneratedRegex(@"^P5\s+(?:#.*\n)*([1-9]\d{0,5})\s+(\d{1,6})\s+255\s")]
    private static partial Regex Header();
}
