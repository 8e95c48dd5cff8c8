using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace HpcCG.Threading;

/// <summary>Work in numbered parts that may run in any order, on any threads.</summary>
internal interface IJob
{
    void Run(int part);
}

/// <summary>
/// The process's worker threads. The caller always works too, and takes over any part that no worker has claimed, so a
/// sleeping or busy team only costs speed. Workers spin for the gap between two passes, and then sleep.
/// </summary>
internal static unsafe class Team
{
    public const int MostParts = 256;

    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;
    private static readonly SemaphoreSlim Alarm = new(0);

    // A part is open while it holds the current job's number, so a late worker cannot claim one of a later job.
    private static readonly int[] Claims = new int[MostParts];
    private static int isBusy;
    private static int largeSolves;
    private static int workers;
    private static int sleepers;
    private static int jobNumber;
    private static int partCount;
    private static int members;
    private static int unfinished;
    private static void* jobAddress;
    private static delegate*<void*, int, void> runPart;
    private static ExceptionDispatchInfo? failure;

    /// <summary>Counts a solve that keeps a core busy, so that others leave that core alone.</summary>
    public static void CountSolves(int change)
    {
        if (change != 0)
        {
            Interlocked.Add(ref largeSolves, change);
        }
    }

    /// <summary>Runs every part, and returns the number of threads that it was offered to.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Run<TJob>(ref TJob job, int parts, int threads) where TJob : struct, IJob, allows ref struct
    {
        if (parts > 1 && threads > 1 && TryShare(Unsafe.AsPointer(ref job), &RunPart<TJob>, parts, threads) is > 1 and var team)
        {
            return team;
        }

        for (int part = 0; part < parts; part++)
        {
            job.Run(part);
        }

        return 1;
    }

    // The job is on the caller's stack, which stays put until every part has finished.
    [MethodImpl(AggressiveOptimization)]
    private static void RunPart<TJob>(void* job, int part) where TJob : struct, IJob, allows ref struct => Unsafe.AsRef<TJob>(job).Run(part);

    [MethodImpl(AggressiveOptimization)]
    private static int TryShare(void* job, delegate*<void*, int, void> run, int parts, int threads)
    {
        int team = Math.Min(Math.Min(threads, parts), Environment.ProcessorCount - Math.Max(0, Volatile.Read(ref largeSolves) - 1));
        if (team < 2 || Interlocked.Exchange(ref isBusy, 1) == 1)
        {
            return 1;
        }

        try
        {
            jobAddress = job;
            runPart = run;
            Publish(parts, team);
            Work(jobNumber, 0);
            AwaitWorkers();
            return team;
        }
        finally
        {
            Volatile.Write(ref isBusy, 0);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Publish(int parts, int team)
    {
        while (workers < team - 1)
        {
            Hire(workers + 1);
            workers++;
        }

        int number = jobNumber == int.MaxValue ? 1 : jobNumber + 1;
        (partCount, members, unfinished) = (parts, team, parts);
        Claims.AsSpan(0, parts).Fill(number);
        Interlocked.Exchange(ref jobNumber, number);
        if (Volatile.Read(ref sleepers) > 0 && Interlocked.Exchange(ref sleepers, 0) is > 0 and var asleep)
        {
            Alarm.Release(asleep);
        }
    }

    private static void Hire(int member) => new Thread(() => Serve(member)) { IsBackground = true, Name = "HpcCG worker" }.UnsafeStart();

    [MethodImpl(AggressiveOptimization)]
    private static void AwaitWorkers()
    {
        for (int spins = 0; Volatile.Read(ref unfinished) > 0; spins++)
        {
            Pause(spins);
        }

        (ExceptionDispatchInfo? thrown, failure) = (failure, null);
        thrown?.Throw();
    }

    // The thread that is awaited may be waiting for this core.
    private static void Pause(int spins)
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

    /// <summary>Each member starts at its own share, so that it meets the same data, in its own cache, in every pass.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Work(int number, int member)
    {
        (int parts, int team, int finished) = (partCount, members, 0);
        for (int k = 0; k < parts && member < team; k++)
        {
            int part = ((member * parts / team) + k) % parts;
            if (Volatile.Read(ref Claims[part]) == number && Interlocked.CompareExchange(ref Claims[part], 0, number) == number)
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

    private static void RunGuarded(int part)
    {
        try
        {
            runPart(jobAddress, part);
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Serve(int member)
    {
        for (int seen = 0; ; Work(seen = Volatile.Read(ref jobNumber), member))
        {
            long deadline = member < members ? Stopwatch.GetTimestamp() + SpinTicks : 0;
            for (int spins = 0; Volatile.Read(ref jobNumber) == seen; spins++)
            {
                if (spins % 16 == 0 && Stopwatch.GetTimestamp() > deadline)
                {
                    // A job that is published just now is missed, and the next one raises the alarm.
                    Interlocked.Increment(ref sleepers);
                    Alarm.Wait();
                    break;
                }

                Pause(spins);
            }
        }
    }
}
