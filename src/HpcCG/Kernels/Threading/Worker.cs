using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace HpcCG.Threading;

/// <summary>
/// One thread of the pool. It spins for the gap between two passes, then sleeps, and ends after a long idle spell,
/// so that it never keeps an assembly from being unloaded.
/// </summary>
/// <param name="index">Its place among a job's threads. The caller is 0.</param>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The signal serves each thread that takes this place, for as long as the pool lasts."
)]
internal sealed class Worker(int index)
{
    private const int IdleMilliseconds = 1000;
    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;

    private readonly AutoResetEvent wakeSignal = new(initialState: false);
    private State state;
    private long nextAttempt;

    private enum State
    {
        Stopped,
        Awake,
        Asleep,
    }

    public int WakeCount { get; private set; }

    /// <summary>False if it has no thread, and the system can start none.</summary>
    public bool TryWake()
    {
        State before = Interlocked.Exchange(ref state, State.Awake);
        WakeCount += before == State.Awake ? 0 : 1;
        if (before == State.Asleep)
        {
            wakeSignal.Set();
        }

        return before != State.Stopped || TryStart();
    }

    private bool TryStart()
    {
        bool hasStarted = false;
        try
        {
            if (Environment.TickCount64 >= nextAttempt)
            {
                WorkerPool.StartThread(new Thread(Serve) { IsBackground = true, Name = "HpcCG worker" });
                hasStarted = true;
            }
        }
        catch (Exception exception)
            when (exception is OutOfMemoryException or ThreadStartException or PlatformNotSupportedException)
        {
            // A failed attempt costs more than a pass.
            nextAttempt = Environment.TickCount64 + IdleMilliseconds;
        }
        finally
        {
            if (!hasStarted)
            {
                state = State.Stopped;
            }
        }

        return hasStarted;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Serve()
    {
        int job;
        do
        {
            job = WorkerPool.JobNumber;
            WorkerPool.RunOpenParts(job, index);
        } while (SpinForJobAfter(job) || Sleep());
    }

    [MethodImpl(AggressiveOptimization)]
    private bool SpinForJobAfter(int job)
    {
        long deadline = index < WorkerPool.ThreadCount ? Stopwatch.GetTimestamp() + SpinTicks : 0;
        for (int spins = 0; spins % 16 != 0 || Stopwatch.GetTimestamp() < deadline; spins++)
        {
            if (WorkerPool.JobNumber != job)
            {
                return true;
            }

            WorkerPool.Pause(spins);
        }

        return false;
    }

    /// <summary>Whether it was woken. A job that is published just before it sleeps is missed, and the next one wakes it.</summary>
    private bool Sleep()
    {
        Interlocked.Exchange(ref state, State.Asleep);
        return wakeSignal.WaitOne(IdleMilliseconds)
            || Interlocked.CompareExchange(ref state, State.Stopped, State.Asleep) != State.Asleep;
    }
}
