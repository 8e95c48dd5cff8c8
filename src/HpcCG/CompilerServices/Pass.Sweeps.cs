using System.Numerics;
using System.Runtime.Intrinsics;
using HpcCG.Threading;
using HpcCG.Vectors;
using Buffer = HpcCG.Vectors.Buffer;

namespace HpcCG.CompilerServices;

// Cutting sweeps into chunks, running them, and adding up what they return.
public sealed unsafe partial class Pass
{
    private const int WorkPerElement = 6;

    private readonly Buffer sumBuffer = new();
    private Chunk[] chunks = new Chunk[1];
    private Products[] partProducts = [];
    private int chunkCount;
    [Flags]
    private enum Stages
    {
        Vector = 1,
        Scalar = 2,
        Update = 4,
    }

    /// <summary>The totals of the last sweep.</summary>
    public ReadOnlySpan<double> Sums => chunks[0].Sums;

    internal Scheduler Scheduler { get; } = new();

    /// <summary>Inflates the work of each sweep, so that tests can cut small problems into many chunks.</summary>
    internal double WorkScale { get; set; } = 1;

    [MethodImpl(AggressiveOptimization)]
    public void Run<TKernels, TMode>(ref TKernels kernels, in Sweep sweep) where TKernels : struct, IKernels where TMode : struct, IMode
    {
        if (isTurnPending && sweep.Kind != SweepKind.Updates)
        {
            FinishUpdate();
        }

        KernelJob<TKernels, TMode> job = new(this, kernels, sweep.Kernel);
        Cut(sweep, sweep.Kind == SweepKind.Scatters ? MostScatteringChunks(sweep) : WorkerPool.MostParts);
        switch (sweep.Kind)
        {
            case SweepKind.WritesGradient:
                WriteGradient(ref job, sweep);
                break;
            case SweepKind.Updates when isTurnPending:
                UpdateAndSum(ref job, sweep);
                break;
            case SweepKind.Scatters when chunkCount > 1:
                Scatter(ref job, sweep);
                break;
            default:
                RunChunks(ref job, Stages.Vector | Stages.Scalar, chunkCount, sweep.IsSerial);
                break;
        }

        AddUpChunks();
    }

    /// <summary>Runs one of the runtime's own loops over all the variables.</summary>
    [MethodImpl(AggressiveInlining)]
    internal Products Each<TLoop>(in TLoop loop) where TLoop : struct, IVectorLoop => Each(in loop, Length);

    [MethodImpl(AggressiveInlining)]
    internal Products Each<TLoop>(in TLoop loop, int length, int workPerElement = WorkPerElement) where TLoop : struct, IVectorLoop =>
        length < 1024 || Scheduler.Threads == 0 ? Hardware.Run(in loop, length) : EachInParts(in loop, new Partition(0, length, (double)workPerElement * length));

    [MethodImpl(AggressiveOptimization)]
    private Products EachInParts<TLoop>(in TLoop loop, Partition partition) where TLoop : struct, IVectorLoop
    {
        if (partProducts.Length < partition.Count)
        {
            partProducts = new Products[partition.Count];
        }

        LoopJob<TLoop> job = new(loop, partition, partProducts);
        Scheduler.Run(ref job, partition.Count);
        Products total = default;
        for (int part = 0; part < partition.Count; part++)
        {
            total.Add(partProducts[part]);
        }

        return total;
    }

    [MethodImpl(AggressiveInlining)]
    private void RunChunks<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, Stages stages, int count, bool isSerial)
        where TKernels : struct, IKernels where TMode : struct, IMode
    {
        job.Stages = stages;
        if (count > 1 && !isSerial)
        {
            Scheduler.Run(ref job, count);
            return;
        }

        for (int part = 0; part < count; part++)
        {
            job.Run(part);
        }
    }

    /// <summary>There is always a first chunk, even an empty one, to hold the totals.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Cut(in Sweep sweep, int mostChunks)
    {
        Partition partition = new(sweep.From, sweep.To, Scheduler.Threads == 0 || sweep.IsSerial ? 0 : WorkScale * sweep.TotalWork, mostChunks);
        chunkCount = Math.Max(partition.Count, 1);
        if (chunks.Length < chunkCount)
        {
            chunks = new Chunk[chunkCount];
        }

        int spacing = (sweep.Sums + 8) & -8;
        double* sums = sumBuffer.Reserve((long)chunkCount * spacing);
        for (int k = 0; k < chunkCount; k++)
        {
            ref Chunk chunk = ref chunks[k];
            (chunk.From, chunk.To, chunk.Done) = (partition.Start(k), partition.Start(k + 1), default);
            (chunk.SumCount, chunk.Length, chunk.BandStride, chunk.UpdateFrom, chunk.UpdateTo) = (sweep.Sums, Length, BandStride, 0, 0);
            chunk.Target = Target;
            chunk.SumStorage = sums + (k * spacing);
            for (int sum = 0; sum < sweep.Sums; sum++)
            {
                chunk.SumStorage[sum] = 0;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void AddUpChunks()
    {
        for (int k = 1; k < chunkCount; k++)
        {
            for (int sum = 0; sum < chunks[0].SumCount; sum++)
            {
                chunks[0].SumStorage[sum] += chunks[k].SumStorage[sum];
            }
        }
    }

    private struct LoopJob<TLoop>(TLoop loop, Partition partition, Products[] results) : IParts where TLoop : struct, IVectorLoop
    {
        [MethodImpl(AggressiveOptimization)]
        public readonly void Run(int part)
        {
            Products products = default;
            Hardware.Run(in loop, partition.Start(part), partition.Start(part + 1), ref products);
            results[part] = products;
        }
    }

    private struct KernelJob<TKernels, TMode>(Pass pass, TKernels kernels, int kernel) : IParts where TKernels : struct, IKernels where TMode : struct, IMode
    {
        private TKernels kernels = kernels;

        public Stages Stages { get; set; }

        /// <summary>The chunk that each part stands for, where that is not its own number.</summary>
        public ArraySegment<int> Order { get; set; }

        [MethodImpl(AggressiveInlining)]
        public void Run(int part)
        {
            ref Chunk chunk = ref pass.chunks[Order.Count == 0 ? part : Order[part]];
            if ((Stages & Stages.Vector) != 0 && Vector512.IsHardwareAccelerated)
            {
                kernels.RunVector512<TMode>(kernel, pass, ref chunk);
            }
            else if ((Stages & Stages.Vector) != 0 && Vector.IsHardwareAccelerated)
            {
                kernels.RunVectorPortable<TMode>(kernel, pass, ref chunk);
            }

            if ((Stages & Stages.Update) != 0)
            {
                pass.UpdateUpTo<TMode>(ref chunk, chunk.UpdateTo);
            }

            if ((Stages & Stages.Scalar) != 0 && (chunk.Done.From != chunk.From || chunk.Done.To != chunk.To))
            {
                kernels.RunScalar<TMode>(kernel, pass, ref chunk);
            }
        }

        public void Trace(ref Chunk chunk) => kernels.RunScalar<MarkingFootprint>(kernel, pass, ref chunk);
    }
}
