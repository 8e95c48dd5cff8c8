namespace HpcCG.Samples.Mpi;

/// <summary>Total variation over one strip. After its own pixels come the ghosts, which are one more row.</summary>
[Objective]
public readonly partial struct StripVariation(double[] noisy, int width, double weight)
{
    public double Value(ReadOnlySpan<double> u)
    {
        double f = 0;
        for (int i = 0; i < noisy.Length; i++)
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

public static class DenoisingInStrips
{
    private const int IterationsBetweenSaves = 25;

    public static void Run(Cluster cluster, string input, string output, TextWriter log)
    {
        (Strip strip, double[] noisy) = StripFile.Read(cluster, input);
        double[] u = [.. noisy];
        Checkpoints checkpoints = new(cluster, $"{output}.checkpoints");
        if (checkpoints.TryRestore(u))
        {
            log.WriteLine("Going on from the last checkpoint.");
        }

        // The ranks share the count of iterations, and not a clock, so they all save the same point.
        bool SaveSometimes(IterationState state)
        {
            if (state.Iteration % IterationsBetweenSaves == 0)
            {
                checkpoints.Save(state.X);
            }

            return true;
        }

        StripVariation terms = new(noisy, strip.Width, 0.1);
        MinimizeResult result = cluster.MinimizePartitioned(
            terms,
            u,
            strip.Ghosts,
            options: new() { GradientTolerance = 1e-6, Callback = SaveSometimes }
        );
        StripFile.Write(cluster, output, strip, u);
        checkpoints.Delete();
        log.WriteLine(result.Message);
        log.WriteLine($"f = {result.Value:R} on {cluster.Size} ranks. Wrote {output}.");
    }
}
