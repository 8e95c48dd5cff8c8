using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using HpcCG.Arguments;
using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Native;

/// <summary>A private copy of MPI_COMM_WORLD, so that its messages never meet the program's own.</summary>
internal sealed unsafe class MpiCommunicator : ICommunicator
{
    /// <summary>MPI_THREAD_SERIALIZED, since an async method may go on on another thread.</summary>
    private const int ThreadLevel = 2;

    private readonly MpiLibrary mpi;
    private readonly bool hasInitialized;
    private readonly nint world;
    private readonly nint meetings;
    private readonly nint reductionType;
    private readonly nint reductionOperation;
    private byte[] requests = [];

    public MpiCommunicator(Launcher launcher)
    {
        mpi = new MpiLibrary(MpiLoader.Load(launcher));
        hasInitialized = Initialize();
        world = CopyWorld();
        meetings = CopyWorld();
        (Rank, Size) = (Ask(mpi.CommRank), Ask(mpi.CommSize));
        if (Size == 1 && launcher.Size > 1)
        {
            // Each process would otherwise minimise its own share alone, and call that the answer.
            throw new InvalidOperationException(
                Require.Text(
                    $"The launcher started {launcher.Size} processes, but MPI sees only one: the library does not suit the launcher. Set {MpiLoader.PathVariable} to the launcher's own library, or give srun --mpi=pmix or --mpi=pmi2."
                )
            );
        }

        // As one element of its own type, a reduction is never cut in pieces.
        nint type = 0;
        Check(mpi.TypeContiguous(sizeof(Reduction) / sizeof(double), mpi.Double, &type));
        Check(mpi.TypeCommit(&type));
        nint operation = 0;
        Check(mpi.OpCreate((delegate* unmanaged<Reduction*, Reduction*, int*, void*, void>)&Add, 1, &operation));
        (reductionType, reductionOperation) = (type, operation);
    }

    public int Rank { get; }

    public int Size { get; }

    public void Sum(Span<double> values)
    {
        fixed (double* first = values)
        {
            Check(mpi.Allreduce(mpi.InPlace, first, values.Length, mpi.Double, mpi.Sum, world));
        }
    }

    public void Reduce(ref Reduction reduction)
    {
        fixed (Reduction* message = &reduction)
        {
            Check(mpi.Allreduce(mpi.InPlace, message, 1, reductionType, reductionOperation, world));
        }
    }

    public void Broadcast(Span<byte> bytes, int root)
    {
        fixed (byte* first = bytes)
        {
            Check(mpi.Bcast(first, bytes.Length, mpi.Byte, root, world));
        }
    }

    public void Gather(ReadOnlySpan<byte> own, Span<byte> all)
    {
        fixed (byte* source = own)
        fixed (byte* target = all)
        {
            Check(mpi.Allgather(source, own.Length, mpi.Byte, target, own.Length, mpi.Byte, world));
        }
    }

    public void AllToAll(ReadOnlySpan<int> sent, Span<int> received)
    {
        fixed (int* source = sent)
        fixed (int* target = received)
        {
            Check(mpi.Alltoall(source, sizeof(int), mpi.Byte, target, sizeof(int), mpi.Byte, world));
        }
    }

    public void Exchange(
        Neighbour[] targets,
        ReadOnlySpan<double> sent,
        Neighbour[] sources,
        Span<double> received,
        int width
    )
    {
        int count = targets.Length + sources.Length;
        requests = requests.Length < count * mpi.RequestBytes ? new byte[count * mpi.RequestBytes] : requests;
        fixed (byte* pending = requests)
        fixed (double* outgoing = sent)
        fixed (double* incoming = received)
        {
            Post(mpi.Irecv, sources, incoming, width, pending);
            Post(mpi.Isend, targets, outgoing, width, pending + (sources.Length * mpi.RequestBytes));
            Check(count == 0 ? 0 : mpi.Waitall(count, pending, mpi.IgnoreStatus));
        }
    }

    public bool TryMeet(TimeSpan patience)
    {
        long started = Stopwatch.GetTimestamp();
        nint request = 0;
        int isDone = 0;
        Check(mpi.Ibarrier(meetings, &request));
        while (isDone == 0 && Stopwatch.GetElapsedTime(started) < patience)
        {
            Thread.Sleep(1);
            Check(mpi.Test(&request, &isDone, mpi.IgnoreStatus));
        }

        return isDone != 0;
    }

    [DoesNotReturn]
    public void Abort(string message)
    {
        Console.Error.WriteLine(message);
        mpi.Abort(mpi.World, 1);
        throw new InvalidOperationException(message);
    }

    /// <summary>It finalises MPI only if it initialised it.</summary>
    public void Dispose()
    {
        if (IsSet(mpi.Finalized))
        {
            return;
        }

        Free(mpi.OpFree, reductionOperation);
        Free(mpi.TypeFree, reductionType);
        Free(mpi.CommFree, meetings);
        Free(mpi.CommFree, world);
        Check(hasInitialized ? mpi.Finish() : 0);
    }

    [UnmanagedCallersOnly]
    private static void Add(Reduction* terms, Reduction* totals, int* count, void* type)
    {
        for (int k = 0; k < *count; k++)
        {
            totals[k].Add(in terms[k]);
        }
    }

    private static void Check(int code, [CallerMemberName] string call = "")
    {
        if (code != 0)
        {
            throw new InvalidOperationException(Require.Text($"MPI failed with code {code}, in {call}."));
        }
    }

    private static bool IsSet(delegate* unmanaged<int*, int> query)
    {
        int flag = 0;
        Check(query(&flag));
        return flag != 0;
    }

    private static void Free(delegate* unmanaged<nint*, int> free, nint handle) => Check(free(&handle));

    /// <summary>Tells whether it had to.</summary>
    private bool Initialize()
    {
        if (IsSet(mpi.Finalized))
        {
            throw new InvalidOperationException(
                "MPI has been finalised, and cannot start again in this process. Keep one Cluster for the whole program."
            );
        }

        if (IsSet(mpi.Initialized))
        {
            return false;
        }

        int provided = 0;
        Check(mpi.InitThread(0, 0, ThreadLevel, &provided));
        return true;
    }

    private nint CopyWorld()
    {
        nint copy = 0;
        Check(mpi.CommDup(mpi.World, &copy));
        return copy;
    }

    private int Ask(delegate* unmanaged<nint, int*, int> query)
    {
        int answer = 0;
        Check(query(world, &answer));
        return answer;
    }

    private void Post(
        delegate* unmanaged<void*, int, nint, int, int, nint, void*, int> start,
        Neighbour[] neighbours,
        double* buffer,
        int width,
        byte* request
    )
    {
        foreach ((int rank, int count) in neighbours)
        {
            Check(start(buffer, width * count, mpi.Double, rank, 0, world, request));
            buffer += width * count;
            request += mpi.RequestBytes;
        }
    }
}
