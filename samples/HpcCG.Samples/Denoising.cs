namespace HpcCG.Samples;

/// <summary>Total variation: stay close to the picture, and pay for every edge.</summary>
[Objective]
public readonly partial struct TotalVariation(double[] noisy, int width, double weight)
{
    public double Value(ReadOnlySpan<double> u)
    {
        double f = 0;
        for (int i = 0; i < u.Length; i++)
            f += Math.Pow(u[i] - noisy[i], 2) / 2;
        for (int r = 0; r < u.Length / width - 1; r++)
        {
            for (int c = 0; c < width - 1; c++)
            {
                double across = u[r * width + c + 1] - u[r * width + c];
                double down = u[(r + 1) * width + c] - u[r * width + c];
                f += weight * Math.Sqrt(across * across + down * down + 1e-4);
            }
        }

        return f;
    }
}

public static class Denoising
{
    public static void Run(string output)
    {
        Picture picture = RealData.Photograph() ?? Picture.NoisyDisc(512);
        double[] u = [.. picture.Pixels];
        MinimizeResult result = Minimizer.Minimize(new TotalVariation(picture.Pixels, picture.Width, 0.1), u);
        new Picture(u, picture.Width).Save(output);
        Console.WriteLine(result.Message);
        Console.WriteLine($"f = {result.Value:R} on {result.VectorBits}-bit vectors. Wrote {output}.");
    }
}
