using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace HpcCG.Samples;

/// <summary>The start of an 8-bit binary PGM file. A byte for each pixel follows it.</summary>
public sealed partial record PgmHeader(int Width, int Height, int Length)
{
    public static PgmHeader Read(string path)
    {
        using FileStream file = File.OpenRead(path);
        byte[] start = new byte[Math.Min(file.Length, 1000)];
        file.ReadExactly(start);
        Match header = Pattern().Match(Encoding.Latin1.GetString(start));
        int Size(int group) => int.Parse(header.Groups[group].Value, CultureInfo.InvariantCulture);
        return header.Success && file.Length - header.Length == (long)Size(1) * Size(2)
            ? new PgmHeader(Size(1), Size(2), header.Length)
            : throw new InvalidDataException($"'{path}' is not a whole 8-bit binary PGM file.");
    }

    public static byte[] Write(int width, int height) => Encoding.ASCII.GetBytes($"P5\n{width} {height}\n255\n");

    [GeneratedRegex(@"^P5\s+(?:#.*\n)*([1-9]\d{0,5})\s+(\d{1,6})\s+255\s")]
    private static partial Regex Pattern();
}
