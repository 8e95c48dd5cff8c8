using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

// The fused gradient sweep. Vector loops overwrite zones of the gradient and measure most of each. What lies
// between and at the seams is completed, and measured, afterwards.
public sealed unsafe partial class Pass
{
    private Zone[] zones = [];
    private int zoneCount;

    /// <summary>The products of the gradient that a fused pass has just written.</summary>
    [MethodImpl(AggressiveOptimization)]
    internal Products MeasureRest<TMode>() where TMode : struct, IMode
    {
        MeasureGradient<TMode> measure = new(Target, PreviousGradient, Direction);
        (Products total, int from) = (default, 0);
        foreach (ref Zone zone in zones.AsSpan(0, zoneCount))
        {
            Hardware.Run(in measure, from, zone.MeasuredFrom, ref total);
            total.Add(zone.Products);
            from = zone.MeasuredTo;
        }

        Hardware.Run(in measure, from, Length, ref total);
        return total;
    }

    /// <summary>Notes a late addition to the gradient. A zone that had already measured that element is measured again.</summary>
    [MethodImpl(AggressiveOptimization)]
    internal void Touch(int index)
    {
        (int low, int high) = (0, zoneCount);
        while (low < high)
        {
            int middle = (low + high) >> 1;
            (low, high) = zones[middle].MeasuredTo <= index ? (middle + 1, high) : (low, middle);
        }

        if (low < zoneCount && zones[low].MeasuredFrom <= index)
        {
            (zones[low].MeasuredFrom, zones[low].Products) = (zones[low].MeasuredTo, default);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void WriteGradient<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, in Sweep sweep) where TKernels : struct, IKernels where TMode : struct, IMode
    {
        foreach (ref Chunk chunk in chunks.AsSpan(0, chunkCount))
        {
            (chunk.Zone.From, chunk.Zone.To, chunk.CarryCount) = (0, 0, 0);
        }

        RunChunks(ref job, Stages.Vector, chunkCount, sweep.IsSerial);
        JoinZones();
        RunChunks(ref job, Stages.Scalar, chunkCount, isSerial: true);
    }

    /// <summary>Clears what no vector loop wrote, then adds the shares that each carried past its end.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void JoinZones()
    {
        if (zones.Length < chunkCount)
        {
            zones = new Zone[chunkCount];
        }

        (zoneCount, int from) = (0, 0);
        foreach (ref Chunk chunk in chunks.AsSpan(0, chunkCount))
        {
            if (chunk.Zone.From < chunk.Zone.To)
            {
                Gradient[from..chunk.Zone.From].Clear();
                (zones[zoneCount++], from) = (chunk.Zone, chunk.Zone.To);
            }
        }

        Gradient[from..].Clear();
        foreach (ref Chunk chunk in chunks.AsSpan(0, chunkCount))
        {
            for (int k = 0; k < chunk.CarryCount; k++)
            {
                Add<WithGG>(0, chunk.Zone.To + chunk.Carries[k].Distance, chunk.Carries[k].Share);
            }
        }
    }
}
