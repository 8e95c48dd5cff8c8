using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// Runs the sweep that writes the whole gradient. Vector loops overwrite zones of it, and measure most of each.
/// What lies between and at the ends of zones is completed, and measured, afterwards.
/// </summary>
internal sealed unsafe class FusedGradient(Pass pass)
{
    private Zone[] zones = [];
    private int zoneCount;

    [MethodImpl(AggressiveInlining)]
    public void Run<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, in Sweep sweep)
        where TKernels : struct, IKernels
        where TMode : struct, IMode
    {
        foreach (ref Chunk chunk in pass.ChunkRunner.Chunks)
        {
            chunk.Zone.From = 0;
            chunk.Zone.To = 0;
            chunk.CarryCount = 0;
        }

        pass.ChunkRunner.Run(ref job, Stages.Vector, sweep.IsSerial);
        JoinZones();
        pass.ChunkRunner.Run(ref job, Stages.Scalar, isSerial: true);
    }

    /// <summary>The products of the gradient that the pass has just written.</summary>
    [MethodImpl(AggressiveOptimization)]
    public GradientProducts MeasureRest<TMode>()
        where TMode : struct, IMode
    {
        MeasureGradient<TMode> measure = new(pass.Target, pass.PreviousGradient, pass.Direction);
        GradientProducts total = default;
        int from = 0;
        foreach (ref Zone zone in zones.AsSpan(0, zoneCount))
        {
            Hardware.Run(in measure, from, zone.MeasuredFrom, ref total);
            total.Add(zone.Products);
            from = zone.MeasuredTo;
        }

        Hardware.Run(in measure, from, pass.Length, ref total);
        return total;
    }

    /// <summary>Notes a late addition to the gradient. A zone that had already measured that element is measured again.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Touch(int index)
    {
        int low = 0;
        int high = zoneCount;
        while (low < high)
        {
            int middle = (low + high) >> 1;
            if (zones[middle].MeasuredTo <= index)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        if (low < zoneCount && zones[low].MeasuredFrom <= index)
        {
            zones[low].MeasuredFrom = zones[low].MeasuredTo;
            zones[low].Products = default;
        }
    }

    /// <summary>Clears what no vector loop wrote, then adds the shares that each carried past its end.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void JoinZones()
    {
        Span<Chunk> chunks = pass.ChunkRunner.Chunks;
        if (zones.Length < chunks.Length)
        {
            zones = new Zone[chunks.Length];
        }

        zoneCount = 0;
        int from = 0;
        foreach (ref Chunk chunk in chunks)
        {
            if (chunk.Zone.From < chunk.Zone.To)
            {
                pass.Gradient[from..chunk.Zone.From].Clear();
                zones[zoneCount++] = chunk.Zone;
                from = chunk.Zone.To;
            }
        }

        pass.Gradient[from..].Clear();
        foreach (ref Chunk chunk in chunks)
        {
            for (int k = 0; k < chunk.CarryCount; k++)
            {
                pass.Add<WithGG>(0, chunk.Zone.To + chunk.Carries[k].Distance, chunk.Carries[k].Share);
            }
        }
    }
}
