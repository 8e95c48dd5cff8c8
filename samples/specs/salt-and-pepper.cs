// hpccg bench --spec samples/specs/salt-and-pepper.cs --problem salt-and-pepper:noise=0.3:0.2:0.9 --method hs,dk --rtol 1e-4 --out restored

/// <summary>
/// Restores an image in two phases (Chan, Ho and Nikolova, 2005; Cai, Chan and Di Fiore, 2007). An adaptive median filter finds the
/// spoilt pixels. Those are the variables, and f is the sum of sqrt(alpha + d²) over their differences d from their neighbours.
/// </summary>
[Objective]
sealed partial class SaltAndPepper : IProblem
{
    readonly double alpha;

    // The neighbours that are both variables, and the variables that have a sound neighbour, with its level.
    readonly List<(int A, int B)> pairs = [];
    readonly List<(int A, double Level)> edges = [];

    /// <param name="image">A binary PGM file. With none, a scene is drawn.</param>
    /// <param name="noise">The share of pixels that are set to black or white.</param>
    public SaltAndPepper(string image = "", double noise = 0.5, int seed = 1, double alpha = 100)
    {
        if (!(noise > 0 && noise < 1 && alpha > 0))
            throw new ArgumentException("noise must be between 0 and 1, and alpha must be positive.");
        this.alpha = alpha;
        GreyImage original = image == "" ? Images.Scene(256) : Images.ReadPgm(image);
        Random random = new(seed);
        GreyImage noisy = original with
        {
            Pixels = [.. original.Pixels.Select(level => random.NextDouble() < noise ? 255 * random.Next(2) : level)],
        };
        double[] filtered = [.. noisy.Pixels.Select((level, p) => level is 0 or 255 ? Images.AdaptiveMedian(noisy, p) : level)];
        int[] spoilt = [.. Enumerable.Range(0, filtered.Length).Where(p => filtered[p] != noisy.Pixels[p])];
        Connect(noisy, spoilt);

        GreyImage Restore(double[] x)
        {
            double[] pixels = [.. noisy.Pixels];
            for (int k = 0; k < x.Length; k++)
                pixels[spoilt[k]] = x[k];
            return noisy with { Pixels = pixels };
        }

        Info = new("salt-and-pepper", [.. spoilt.Select(p => filtered[p])])
        {
            Measures = [new("psnr", x => Images.Psnr(Restore(x), original))],
            Images = [("original", original), ("with noise", noisy)],
            Draw = Restore,
        };
    }

    public ProblemInfo Info { get; }

    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        foreach ((int a, int b) in pairs)
            f += Sqrt(alpha + Pow(x[a] - x[b], 2));
        foreach ((int a, double level) in edges)
            f += Sqrt(alpha + Pow(x[a] - level, 2));
        return f;
    }

    void Connect(GreyImage noisy, int[] spoilt)
    {
        foreach ((int a, int p) in spoilt.Index())
        {
            foreach (int q in Images.Neighbours(noisy, p))
            {
                int b = Array.BinarySearch(spoilt, q);
                if (b < 0)
                    edges.Add((a, noisy.Pixels[q]));
                else if (b > a)
                    pairs.Add((a, b));
            }
        }
    }
}

static class Images
{
    const int WidestRadius = 19;

    /// <summary>The peak signal-to-noise ratio, in decibels.</summary>
    public static double Psnr(GreyImage image, GreyImage truth) =>
        10 * Log10(255 * 255 / image.Pixels.Zip(truth.Pixels, (a, b) => Pow(a - b, 2)).Average());

    public static IEnumerable<int> Neighbours(GreyImage image, int p) =>
        Window(image, p, 1).Where(q => (q / image.Width == p / image.Width) != (q % image.Width == p % image.Width));

    /// <summary>The median of the smallest window in which that is not itself an extreme (Hwang and Haddad, 1995).</summary>
    public static double AdaptiveMedian(GreyImage image, int p)
    {
        for (int radius = 1; ; radius++)
        {
            double[] levels = [.. Window(image, p, radius).Select(q => image.Pixels[q]).Order()];
            double median = levels[levels.Length / 2];
            if ((levels[0] < median && median < levels[^1]) || radius == WidestRadius)
                return median;
        }
    }

    /// <summary>A shaded ball and a patch of stripes, on a gradient.</summary>
    public static GreyImage Scene(int size)
    {
        static double Level(double u, double v) =>
            double.Hypot(u - 0.36, v - 0.38) < 0.26 ? 240 - 380 * double.Hypot(u - 0.28, v - 0.3)
            : u is > 0.55 and < 0.92 && v is > 0.58 and < 0.92 ? 150 + 70 * Sin(60 * u * v)
            : 30 + 60 * v;
        return new(size, [.. Enumerable.Range(0, size * size).Select(p => Round(Level(p % size / (double)size, p / size / (double)size)))]);
    }

    public static GreyImage ReadPgm(string path)
    {
        const string gap = @"(?:\s|#[^\n]*\n)+";
        byte[] bytes = File.ReadAllBytes(path);
        var header = System.Text.RegularExpressions.Regex.Match(System.Text.Encoding.Latin1.GetString(bytes), $@"^P5{gap}(\d+){gap}(\d+){gap}255\s");
        if (!header.Success || (long)int.Parse(header.Groups[1].Value) * int.Parse(header.Groups[2].Value) != bytes.Length - header.Length)
            throw new InvalidDataException($"'{path}' is not a whole binary PGM file of 256 levels.");
        return new(int.Parse(header.Groups[1].Value), [.. bytes.Skip(header.Length).Select(level => (double)level)]);
    }

    static IEnumerable<int> Window(GreyImage image, int p, int radius)
    {
        (int row, int column) = DivRem(p, image.Width);
        for (int r = Max(0, row - radius); r <= Min(image.Pixels.Count / image.Width - 1, row + radius); r++)
        {
            for (int c = Max(0, column - radius); c <= Min(image.Width - 1, column + radius); c++)
                yield return r * image.Width + c;
        }
    }
}
