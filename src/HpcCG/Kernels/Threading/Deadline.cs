using System.Diagnostics;

namespace HpcCG.Threading;

/// <summary>The time limit and the cancellation of a solve, for any long piece of work to poll.</summary>
internal sealed class Deadline
{
    private CancellationToken token;
    private TimeSpan limit;
    private long started;

    public bool IsCancelled => token.IsCancellationRequested;

    public bool IsOverdue => started != 0 && Stopwatch.GetElapsedTime(started) >= limit;

    public bool HasPassed => IsCancelled || IsOverdue;

    /// <param name="timeLimit">Null or negative for none.</param>
    /// <param name="startedAt">The timestamp from which it runs, if not from now.</param>
    /// <param name="cancellation">The caller's token.</param>
    public void Begin(TimeSpan? timeLimit, long? startedAt, CancellationToken cancellation)
    {
        token = cancellation;
        limit = timeLimit.GetValueOrDefault();
        started = timeLimit >= TimeSpan.Zero ? startedAt ?? Stopwatch.GetTimestamp() : 0;
    }
}
