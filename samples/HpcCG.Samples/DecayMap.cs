using System.Diagnostics;

namespace HpcCG.Samples;

/// <summary>How one pixel fades through a stack of images, as a height and a decay time.</summary>
[Objective(Batch = true)]
public readonly partial struct PixelDecay(float[][] images, double[] times, int pixel)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < times.Length; i++)
            f += Math.Pow(p[0] * Math.Exp(-times[i] / p[1]) - images[i][pixel], 2);
        return f;
    }
}

/// <summary>A map of decay times, as in magnetic resonance or fluorescence imaging: one fit for each pixel.</summary>
public static class DecayMap
{
    private const int Size = 512;
    private const double LongestTime = 120;

    public static double TrueTime(int pixel)
    {
        (int row, int column) = Math.DivRem(pixel, Size);
        bool isInSpot = double.Hypot(row % 128 - 64, column % 128 - 64) < 36;
        return isInSpot ? 40 + 5 * (row / 128 * 4 + column / 128) : 25;
    }

    public static (double[] DecayTimes, int Converged) Fit()
    {
        double[] times = [.. Enumerable.Range(1, 12).Select(i => 10.0 * i)];
        Random random = new(1);
        float[] Image(double t) =>
            [
                .. Enumerable
                    .Range(0, Size * Size)
                    .Select(pixel => (float)(Math.Exp(-t / TrueTime(pixel)) + 0.04 * (random.NextDouble() - 0.5))),
            ];
        float[][] images = [.. times.Select(Image)];

        PixelDecay[] pixels =
        [
            .. Enumerable.Range(0, Size * Size).Select(pixel => new PixelDecay(images, times, pixel)),
        ];
        double[] points = [.. pixels.SelectMany(_ => new double[] { 1, 50 })];
        var results = new MinimizeResult[pixels.Length];
        var clock = Stopwatch.StartNew();
        Minimizer.MinimizeMany(
            pixels,
            points,
            results,
            new MinimizeOptions { LowerBounds = [0, 1], UpperBounds = [10, 1000] }
        );
        Console.WriteLine($"{pixels.Length} fits took {clock.ElapsedMilliseconds} ms.");
        return ([.. points.Chunk(2).Select(p => p[1])], results.Count(result => result.Converged));
    }

    public static void Run(string path)
    {
        (double[] decayTimes, int converged) = Fit();
        new Picture([.. decayTimes.Select(time => time / LongestTime)], Size).Save(path);
        Console.WriteLine($"{converged} converged. The map is {path}, where white is a decay time of {LongestTime}.");
    }
}
