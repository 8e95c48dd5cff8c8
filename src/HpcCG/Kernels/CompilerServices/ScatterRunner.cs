using HpcCG.Threading;
using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// Runs sweeps that add to arbitrary elements. Where the work dwarfs the gradient, each chunk gets a gradient of its own.
/// Otherwise the chunks are coloured so that those of one colour do not meet, and the colours run in turn.
/// </summary>
internal sealed unsafe class ScatterRunner(Pass pass)
{
    private const int WorkThatPaysForAnElement = 64;
    private const int FewestPrivateTargets = 4;
    private const int MostPrivateTargets = 16;

    private readonly PinnedBuffer privateTargets = new();
    private readonly Dictionary<int, ScatterColoring> colorings = [];
    private ScatterColoring? tracing;

    public long Bytes => privateTargets.Bytes;

    [MethodImpl(AggressiveInlining)]
    public void MarkFootprint(int index) => tracing!.Mark(index);

    /// <summary>Half of the targets that it could afford: one thread clears and adds them all, so more would gain nothing.</summary>
    public int MostChunks(in Sweep sweep) =>
        pass.Scheduler.Threads > 0 && AffordableTargets(sweep) is >= FewestPrivateTargets and var affordable
            ? Math.Clamp(affordable / 2, FewestPrivateTargets, MostPrivateTargets)
            : WorkerPool.MostParts;

    public void Run<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, in Sweep sweep)
        where TKernels : struct, IKernels
        where TMode : struct, IMode
    {
        if (pass.ChunkRunner.Count <= Math.Min(MostPrivateTargets, AffordableTargets(sweep)))
        {
            RunWithPrivateTargets(ref job);
            return;
        }

        ScatterColoring coloring = Color(ref job, sweep.Kernel);
        for (int color = 0; color < coloring.ColorCount; color++)
        {
            job.Order = coloring.PartsOf(color);
            pass.ChunkRunner.Run(ref job, Stages.Vector | Stages.Scalar, isSerial: false);
        }
    }

    private int AffordableTargets(in Sweep sweep) =>
        (int)
            Math.Min(
                2 * MostPrivateTargets,
                sweep.TotalWork / (WorkThatPaysForAnElement * (double)pass.BandStride * pass.BandCount)
            );

    private void RunWithPrivateTargets<TKernels, TMode>(ref KernelJob<TKernels, TMode> job)
        where TKernels : struct, IKernels
        where TMode : struct, IMode
    {
        Span<Chunk> chunks = pass.ChunkRunner.Chunks;
        nint size = pass.BandStride * pass.BandCount;
        nint used = size - pass.BandStride + pass.Length;
        double* targets = privateTargets.Reserve(size * (chunks.Length - 1));
        for (int k = 1; k < chunks.Length; k++)
        {
            chunks[k].Target = targets + ((k - 1) * size);
            Hardware.Run(new Clear(chunks[k].Target), used);
        }

        pass.ChunkRunner.Run(ref job, Stages.Vector | Stages.Scalar, isSerial: false);
        Hardware.Run(new AddVectors(pass.Target, targets, size, chunks.Length - 1), used);
    }

    /// <summary>Traces the kernel once in a solve, to see where each chunk writes.</summary>
    private ScatterColoring Color<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, int kernel)
        where TKernels : struct, IKernels
        where TMode : struct, IMode
    {
        ScatterColoring coloring = CollectionsMarshal.GetValueRefOrAddDefault(colorings, kernel, out _) ??=
            new ScatterColoring();
        if (coloring.Solve != pass.SolveNumber)
        {
            tracing = coloring;
            coloring.Begin(pass.Length);
            foreach (ref Chunk chunk in pass.ChunkRunner.Chunks)
            {
                job.Trace(ref chunk);
                chunk.Sums.Clear();
                coloring.EndPart();
            }

            coloring.End(pass.SolveNumber);
        }

        return coloring;
    }
}
