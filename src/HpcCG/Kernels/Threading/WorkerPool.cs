using System.Runtime.ExceptionServices;

namespace HpcCG.Threading;

/// <summary>Work in numbered parts that may run in any order, on any threads. It lives on the heap, where workers may read it.</summary>
internal abstract class Job
{
    public abstract void Run(int part);
}

/// <summary>
/// The process's worker threads. The caller always works too, and takes over any part that no worker has claimed, so a
/// sleeping, busy or missing worker only costs speed.
/// </summary>
internal static class WorkerPool
{
    public const int MostParts = 256;

    // A part is open while it holds the current job's number, so a late worker cannot claim one of a later job.
    private static readonly int[] Claims = new int[MostParts];
    private static readonly Worker?[] Workers = new Worker?[MostParts];
    private static int isBusy;
    private static int largeSolves;
    private static int jobNumber;
    private static int partCount;
    private static int threadCount;
    private static int unfinished;
    private static Job? current;
    private static ExceptionDispatchInfo? failure;

    public static int JobNumber => Volatile.Read(ref jobNumber);

    /// <summary>The threads that the latest job was offered to, the caller included.</summary>
    public static int ThreadCount => threadCount;

    /// <summary>Starts a thread. Tests replace it to stand for a system that has none to spare.</summary>
    internal static Action<Thread> StartThread { get; set; } = thread => thread.UnsafeStart();

    /// <summary>How often each worker has been woken or started.</summary>
    internal static int[] WakeCounts => [.. Workers.Select(worker => worker?.WakeCount ?? 0)];

    /// <summary>Counts a solve that keeps a core busy, so that others leave that core alone.</summary>
    public static void CountSolves(int change)
    {
        if (change != 0)
        {
            Interlocked.Add(ref largeSolves, change);
        }
    }

    /// <summary>Runs every part, and returns the number of threads that it was offered to.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int Run(Job job, int parts, int threads)
    {
        int freeCores = Environment.ProcessorCount - Math.Max(0, Volatile.Read(ref largeSolves) - 1);
        int wanted = Math.Min(Math.Min(threads, parts), freeCores);
        if (wanted > 1 && Interlocked.Exchange(ref isBusy, 1) == 0)
        {
            return Share(job, parts, wanted);
        }

        for (int part = 0; part < parts; part++)
        {
            job.Run(part);
        }

        return 1;
    }

    /// <summary>Each thread starts at its own share, so that it meets the same data, in its own cache, in every pass.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void RunOpenParts(int number, int thread)
    {
        int parts = partCount;
        int threads = threadCount;
        int finished = 0;
        for (int k = 0; k < parts && thread < threads; k++)
        {
            int part = ((thread * parts / threads) + k) % parts;
            if (
                Volatile.Read(ref Claims[part]) == number
                && Interlocked.CompareExchange(ref Claims[part], 0, number) == number
            )
            {
                RunGuarded(part);
                finished++;
            }
        }

        if (finished > 0)
        {
            Interlocked.Add(ref unfinished, -finished);
        }
    }

    /// <summary>Waits without blocking, which an interrupt cannot cut short. The thread that is awaited may need this core.</summary>
    public static void Pause(int spins)
    {
        if (spins % 256 == 255)
        {
            Thread.Yield();
        }
        else
        {
            Thread.SpinWait(1);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static int Share(Job job, int parts, int threads)
    {
        try
        {
            Publish(job, parts, threads);
            try
            {
                return WakeWorkers(threads);
            }
            finally
            {
                // Whatever waking threw, no part may outlive the call.
                Finish();
            }
        }
        finally
        {
            current = null;
            Volatile.Write(ref isBusy, 0);
        }
    }

    private static void Publish(Job job, int parts, int threads)
    {
        int number = jobNumber == int.MaxValue ? 1 : jobNumber + 1;
        current = job;
        partCount = parts;
        threadCount = threads;
        unfinished = parts;
        Claims.AsSpan(0, parts).Fill(number);
        Interlocked.Exchange(ref jobNumber, number);
    }

    private static int WakeWorkers(int threads)
    {
        int ready = 1;
        while (ready < threads && (Workers[ready] ??= new Worker(ready)).TryWake())
        {
            ready++;
        }

        return ready;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Finish()
    {
        RunOpenParts(jobNumber, thread: 0);
        for (int spins = 0; Volatile.Read(ref unfinished) > 0; spins++)
        {
            Pause(spins);
        }

        ExceptionDispatchInfo? thrown = failure;
        failure = null;
        thrown?.Throw();
    }

    private static void RunGuarded(int part)
    {
        try
        {
            current!.Run(part);
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }
}
