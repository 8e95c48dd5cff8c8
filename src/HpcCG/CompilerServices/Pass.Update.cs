using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

// The direction pass. The turn is applied by the first sweep as it goes if that can, and before it otherwise.
public sealed unsafe partial class Pass
{
    private const int WidestVector = 8;

    internal Turn Turn;

    private bool isTurnPending;

    /// <summary>g.d and d.d of the new direction.</summary>
    internal Products TurnProducts { get; private set; }

    [MethodImpl(AggressiveOptimization)]
    public void FinishUpdate()
    {
        if (isTurnPending)
        {
            isTurnPending = false;
            TurnProducts = Turn.HasThirdTerm ? Each(new ApplyTurn<WithThirdTerm>(this)) : Each(new ApplyTurn<Plain>(this));
        }
    }

    /// <summary>Leaves <see cref="Turn"/> for the next pass to apply.</summary>
    internal void QueueTurn() => isTurnPending = true;

    [MethodImpl(AggressiveInlining)]
    internal void CatchUp<TMode>(ref Chunk chunk, int firstRead) where TMode : struct, IMode =>
        UpdateUpTo<TMode>(ref chunk, (int)Math.Min(chunk.UpdateTo, AheadOf(firstRead)));

    private static long AheadOf(long element) => (element + KernelContract.UpdateLead + WidestVector - 1) & -WidestVector;

    [MethodImpl(AggressiveOptimization)]
    private void UpdateUpTo<TMode>(ref Chunk chunk, int end) where TMode : struct, IMode
    {
        if (chunk.UpdateFrom < end)
        {
            Hardware.Run(new ApplyTurn<TMode>(this), chunk.UpdateFrom, end, ref chunk.Products);
            chunk.UpdateFrom = end;
        }
    }

    private double PendingDirection<TMode>(int index) where TMode : struct, IMode =>
        new Turner<OneLane, TMode>(in Turn).Direction(index, new(Direction[index]), new(Turn.G[index])).Sum();

    /// <summary>A chunk reads a little into the next, so the head of each is updated before any starts.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void UpdateAndSum<TKernels, TMode>(ref KernelJob<TKernels, TMode> job, in Sweep sweep) where TKernels : struct, IKernels where TMode : struct, IMode
    {
        ApplyTurn<TMode> turn = new(this);
        (Products total, int from) = (default, 0);
        foreach (ref Chunk chunk in chunks.AsSpan(0, chunkCount))
        {
            long start = Math.Max(from, AheadOf(((long)sweep.Stride * chunk.From) + sweep.Start));
            long end = Math.Min(Length, ((long)sweep.Stride * chunk.To) + sweep.Start) & -WidestVector;
            chunk.Products = default;
            if (start < end)
            {
                Hardware.Run(in turn, from, (nint)start, ref total);
                (chunk.UpdateFrom, chunk.UpdateTo, from) = ((int)start, (int)end, (int)end);
            }
        }

        Hardware.Run(in turn, from, Length, ref total);
        RunChunks(ref job, Stages.Vector | Stages.Update, chunkCount, sweep.IsSerial);
        RunChunks(ref job, Stages.Scalar, chunkCount, isSerial: true);
        foreach (ref Chunk chunk in chunks.AsSpan(0, chunkCount))
        {
            total.Add(chunk.Products);
        }

        (TurnProducts, isTurnPending) = (total, false);
    }
}
