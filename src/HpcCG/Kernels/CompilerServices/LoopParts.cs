using HpcCG.Threading;

namespace HpcCG.CompilerServices;

/// <summary>A loop in loop form, with its arguments, that runs the iterations that its buffers name.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ILoopPart
{
    /// <summary>Whether it ran to its end.</summary>
    bool Run(Pass pass, Buffers buffers);
}

/// <summary>Shares the iterations of an independent loop among threads. The cut depends on the work alone, and sums are added in order.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class LoopParts
{
    /// <summary>Each part keeps memory of its own.</summary>
    private const int MostParts = 16;

    /// <summary>The work that a part must have for each number that it sums apart, so that one thread loses a few percent at most.</summary>
    private const double WorkPerSum = 8000;

    /// <param name="pass">The pass.</param>
    /// <param name="loop">The loop.</param>
    /// <param name="from">Its first iteration.</param>
    /// <param name="to">The one after its last.</param>
    /// <param name="work">All its operations, or zero if it must run whole.</param>
    /// <param name="summed">The slots of the buffers that any iteration may add to.</param>
    [MethodImpl(AggressiveOptimization)]
    public static bool Run<TLoop>(Pass pass, TLoop loop, int from, int to, double work, int[] summed)
        where TLoop : struct, ILoopPart
    {
        work *= pass.ChunkRunner.WorkScale;
        Buffers whole = pass.Buffers;
        double sums = 1;
        foreach (int slot in summed)
        {
            sums += whole.Contents(slot).Length;
        }

        Partition cut = new(
            from,
            to,
            pass.Scheduler.Threads == 0 ? 0 : work,
            (int)Math.Clamp(work / (WorkPerSum * sums), 1, MostParts)
        );
        (whole.First, whole.End) = (from, cut.Count > 1 ? cut.Start(1) : to);
        return cut.Count > 1 ? Share(pass, loop, cut, summed) : loop.Run(pass, whole);
    }

    private static bool Share<TLoop>(Pass pass, TLoop loop, Partition cut, ReadOnlySpan<int> summed)
        where TLoop : struct, ILoopPart
    {
        Buffers whole = pass.Buffers;
        for (int part = 1; part < cut.Count; part++)
        {
            Buffers own = whole.Lend(part, summed);
            (own.First, own.End) = (cut.Start(part), cut.Start(part + 1));
        }

        Parts<TLoop> parts = new(pass, loop);
        pass.Scheduler.Run(ref parts, cut.Count);
        bool isComplete = whole.IsComplete;
        for (int part = 1; part < cut.Count; part++)
        {
            isComplete &= whole.Part(part).IsComplete;
            foreach (int slot in summed)
            {
                Add(whole.Part(part).Contents(slot), whole.Contents(slot));
            }
        }

        return isComplete;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Add(ReadOnlySpan<double> terms, Span<double> sums)
    {
        for (int k = 0; k < sums.Length; k++)
        {
            sums[k] += terms[k];
        }
    }

    private readonly struct Parts<TLoop>(Pass pass, TLoop loop) : IParts
        where TLoop : struct, ILoopPart
    {
        public void Run(int part)
        {
            Buffers buffers = pass.Buffers.Part(part);
            buffers.IsComplete = loop.Run(pass, buffers);
        }
    }
}
