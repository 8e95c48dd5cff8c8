namespace HpcCG.Mpi.Native;

/// <summary>One cluster's use of MPI. If a cluster initialised MPI, the last to end finalises it.</summary>
internal sealed unsafe class MpiLease : IDisposable
{
    private static readonly Lock Gate = new();
    private static int open;
    private static bool mustFinalize;

    private readonly MpiLibrary mpi;
    private readonly bool hasInitialized;
    private readonly bool needsMainThread;

    public MpiLease(MpiLibrary mpi)
    {
        this.mpi = mpi;
        lock (Gate)
        {
            CheckNotFinalized();
            hasInitialized = MpiLibrary.Ask(mpi.Initialized) == 0;
            if (hasInitialized)
            {
                // An async method may go on on another thread.
                int provided = 0;
                MpiLibrary.Check(mpi.InitThread(0, 0, mpi.Abi.Serialized, &provided));
                mustFinalize = true;
            }

            needsMainThread = MpiLibrary.Ask(mpi.QueryThread) < mpi.Abi.Serialized;
            CheckCaller();
            open++;
        }
    }

    public void CheckCaller()
    {
        CheckNotFinalized();
        if (needsMainThread && MpiLibrary.Ask(mpi.IsThreadMain) == 0)
        {
            throw new InvalidOperationException(
                "MPI takes calls only from the thread that initialised it, as it does not provide MPI_THREAD_SERIALIZED. Use the cluster on that thread, or ask MPI_Init_thread for that level."
            );
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            if (--open == 0)
            {
                Finish();
            }
            else if (hasInitialized)
            {
                // The others may never be disposed, and a launcher fails a process that has not finalised.
                AppDomain.CurrentDomain.ProcessExit += (_, _) => Finish();
            }
        }
    }

    private void Finish() => MpiLibrary.Check(mustFinalize && !mpi.IsFinalized ? mpi.Finish() : 0);

    private void CheckNotFinalized()
    {
        if (mpi.IsFinalized)
        {
            throw new InvalidOperationException(
                "MPI has been finalised, and cannot start again in this process. Keep one Cluster for the whole program."
            );
        }
    }
}
