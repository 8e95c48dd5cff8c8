using HpcCG.Threading;
using HpcCG.Vectors;
using Buffer = HpcCG.Vectors.Buffer;

namespace HpcCG.CompilerServices;

// Sweeps that add to arbitrary elements. Where the work dwarfs the gradient, each chunk gets a gradient of its own.
// Otherwise chunks run in waves that do not meet.
public sealed unsafe partial class Pass
{
    private const int WorkThatPaysForAnElement = 64;
    private const int MostPrivateTargets = 16;

    private readonly Buffer privateTargets = new();
    private readonly Dictionary<int, Footprints> footprints = [];
    private Footprints? tracing;

    [MethodImpl(AggressiveInlining)]
    internal void MarkFootprint(int index) => tracing!.Mark(index);

    private int AffordableTargets(in Sweep sweep) => (int)Math.Min(MostPrivateTargets, sweep.TotalWork / (WorkThatPaysForAnElement * (double)BandStride * BandCount));

    private int MostScatteringChunks(in Sweep sweep) => Scheduler.Threads > 0 && AffordableTargets(sweep) is >= 4 and var affordable ? affordable : WorkerPool.MostParts;

    private void Scatter<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, in Sweep sweep) where TKernels : struct, IKernels where TMode : struct, IMode
    {
        if (chunkCount <= AffordableTargets(sweep))
        {
            ScatterPrivately(ref job);
            return;
        }

        Footprints known = Trace(ref job, sweep.Kernel);
        for (int wave = 0; wave < known.WaveCount; wave++)
        {
            job.Order = known.Wave(wave);
            RunChunks(ref job, Stages.Vector | Stages.Scalar, job.Order.Count, isSerial: false);
        }
    }

    private void ScatterPrivately<TKernels, TMode>(ref KernelJob<TKernels, TMode> job) where TKernels : struct, IKernels where TMode : struct, IMode
    {
        nint size = BandStride * BandCount;
        nint used = size - BandStride + Length;
        double* targets = privateTargets.Reserve(size * (chunkCount - 1));
        for (int k = 1; k < chunkCount; k++)
        {
            chunks[k].Target = targets + ((k - 1) * size);
            Hardware.Run(new Clear(chunks[k].Target), used);
        }

        RunChunks(ref job, Stages.Vector | Stages.Scalar, chunkCount, isSerial: false);
        for (int k = 1; k < chunkCount; k++)
        {
            Hardware.Run(new AddScaled(Target, Target, 1, chunks[k].Target), used);
        }
    }

    /// <summary>Runs the scalar kernel dry, once in a solve, to see where each chunk writes.</summary>
    private Footprints Trace<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, int kernel) where TKernels : struct, IKernels where TMode : struct, IMode
    {
        Footprints known = tracing = CollectionsMarshal.GetValueRefOrAddDefault(footprints, kernel, out _) ??= new Footprints();
        if (known.Solve != solveNumber)
        {
            known.Begin(Length);
            foreach (ref Chunk chunk in chunks.AsSpan(0, chunkCount))
            {
                job.Trace(ref chunk);
                chunk.Sums.Clear();
                known.EndPart();
            }

            known.End(solveNumber);
        }

        return known;
    }
}
