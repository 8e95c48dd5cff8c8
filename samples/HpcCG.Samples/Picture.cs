namespace HpcCG.Samples;

/// <summary>A grey picture, row by row, from 0 for black to 1 for white. Its files are binary PGM.</summary>
public sealed record Picture(double[] Pixels, int Width)
{
    public static Picture Load(string path)
    {
        var header = PgmHeader.Read(path);
        return new Picture([.. File.ReadAllBytes(path).Skip(header.Length).Select(FromLevel)], header.Width);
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

    public static double FromLevel(byte level) => level / 255.0;

    public static byte ToLevel(double pixel) => (byte)Math.Round(255 * Math.Clamp(pixel, 0, 1));

    public void Save(string path) =>
        File.WriteAllBytes(path, [.. PgmHeader.Write(Width, Pixels.Length / Width), .. Pixels.Select(ToLevel)]);
}
