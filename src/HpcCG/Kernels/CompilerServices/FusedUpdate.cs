using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>Applies the direction update: inside the first sweep of the curvature pass if that can take it, and before it otherwise.</summary>
internal sealed unsafe class FusedUpdate(Pass pass)
{
    private const int WidestVector = 8;

    public DirectionUpdate Update;

    public bool IsPending { get; set; }

    /// <summary>Those of the new direction, once it is complete.</summary>
    public DirectionProducts Products { get; private set; }

    public void Queue(in DirectionUpdate update)
    {
        Update = update;
        IsPending = true;
    }

    /// <summary>Applies a pending update by a loop of its own.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Finish()
    {
        if (!IsPending)
        {
            return;
        }

        IsPending = false;
        DirectionProducts products;
        if (Update.HasThirdTerm)
        {
            pass.Loops.Run(new ApplyUpdate<WithThirdTerm>(Update), out products);
        }
        else
        {
            pass.Loops.Run(new ApplyUpdate<Plain>(Update), out products);
        }

        Products = products;
    }

    /// <summary>A chunk reads a little into the next, so the head of each is updated before any starts.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, in Sweep sweep)
        where TKernels : struct, IKernels
        where TMode : struct, IMode
    {
        ApplyUpdate<TMode> loop = new(Update);
        DirectionProducts total = default;
        int from = 0;
        foreach (ref Chunk chunk in pass.ChunkRunner.Chunks)
        {
            long start = Math.Max(from, AheadOf(((long)sweep.Stride * chunk.From) + sweep.Start));
            long end = Math.Min(pass.Length, ((long)sweep.Stride * chunk.To) + sweep.Start) & -WidestVector;
            chunk.UpdateProducts = default;
            if (start < end)
            {
                Hardware.Run(in loop, from, (nint)start, ref total);
                chunk.UpdateFrom = (int)start;
                chunk.UpdateTo = (int)end;
                from = (int)end;
            }
        }

        Hardware.Run(in loop, from, pass.Length, ref total);
        pass.ChunkRunner.Run(ref job, Stages.Vector | Stages.Update, sweep.IsSerial);
        pass.ChunkRunner.Run(ref job, Stages.Scalar, isSerial: true);
        foreach (ref Chunk chunk in pass.ChunkRunner.Chunks)
        {
            total.Add(chunk.UpdateProducts);
        }

        Products = total;
        IsPending = false;
    }

    /// <summary>Gives the update its lead over a vector loop that is about to start.</summary>
    [MethodImpl(AggressiveInlining)]
    public void CatchUp<TMode>(ref Chunk chunk, int firstRead)
        where TMode : struct, IMode => ApplyUpTo<TMode>(ref chunk, (int)Math.Min(chunk.UpdateTo, AheadOf(firstRead)));

    [MethodImpl(AggressiveOptimization)]
    public void ApplyUpTo<TMode>(ref Chunk chunk, int end)
        where TMode : struct, IMode
    {
        if (chunk.UpdateFrom < end)
        {
            Hardware.Run(new ApplyUpdate<TMode>(Update), chunk.UpdateFrom, end, ref chunk.UpdateProducts);
            chunk.UpdateFrom = end;
        }
    }

    /// <summary>An element of the new direction, before the update has been applied.</summary>
    public double DirectionAt<TMode>(int index)
        where TMode : struct, IMode =>
        new DirectionUpdater<OneLane, TMode>(in Update)
            .Direction(index, new(Update.D[index]), new(Update.G[index]))
            .Sum();

    private static long AheadOf(long element) =>
        (element + KernelContract.UpdateLead + WidestVector - 1) & -WidestVector;
}
