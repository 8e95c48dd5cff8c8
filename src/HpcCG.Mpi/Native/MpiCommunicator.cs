using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using HpcCG.Mpi.Communication;
using static HpcCG.Mpi.Native.MpiLibrary;

namespace HpcCG.Mpi.Native;

/// <summary>A private copy of MPI_COMM_WORLD, so that its messages never meet the program's own.</summary>
internal sealed unsafe class MpiCommunicator : ICommunicator
{
    private readonly MpiLibrary mpi;
    private readonly MpiAbi abi;
    private readonly MpiLease lease;
    private readonly nint world;
    private readonly nint meetings;
    private readonly nint reductionType;
    private readonly nint reductionOperation;
    private byte[] requests = [];

    public MpiCommunicator(Launcher launcher)
    {
        mpi = new MpiLibrary(MpiLoader.Load(launcher));
        abi = mpi.Abi;
        lease = new MpiLease(mpi);
        world = CopyWorld();
        meetings = CopyWorld();
        (Rank, Size) = (AskWorld(mpi.CommRank), AskWorld(mpi.CommSize));
        launcher.CheckSuits(abi.Family, Size);

        // As one element of its own type, a reduction is never cut in pieces.
        nint type = 0;
        Check(mpi.TypeContiguous(sizeof(Reduction) / sizeof(double), abi.Double, &type));
        Check(mpi.TypeCommit(&type));
        nint operation = 0;
        Check(mpi.OpCreate((delegate* unmanaged<Reduction*, Reduction*, int*, void*, void>)&Add, 1, &operation));
        (reductionType, reductionOperation) = (type, operation);
    }

    public int Rank { get; }

    public int Size { get; }

    public bool IsOpen => !mpi.IsFinalized;

    public void CheckCaller() => lease.CheckCaller();

    public void Sum(Span<double> values)
    {
        fixed (double* first = values)
        {
            AllReduce(first, values.Length, abi.Double, abi.Sum);
        }
    }

    public void Reduce(ref Reduction reduction)
    {
        fixed (Reduction* message = &reduction)
        {
            AllReduce(message, 1, reductionType, reductionOperation);
        }
    }

    public void Broadcast(Span<byte> bytes, int root)
    {
        fixed (byte* first = bytes)
        {
            Check(mpi.Bcast(first, bytes.Length, abi.Byte, root, world));
        }
    }

    public void Gather(ReadOnlySpan<byte> own, Span<byte> all)
    {
        fixed (byte* source = own)
        fixed (byte* target = all)
        {
            Check(mpi.Allgather(source, own.Length, abi.Byte, target, own.Length, abi.Byte, world));
        }
    }

    public void AllToAll(ReadOnlySpan<int> sent, Span<int> received)
    {
        fixed (int* source = sent)
        fixed (int* target = received)
        {
            Check(mpi.Alltoall(source, sizeof(int), abi.Byte, target, sizeof(int), abi.Byte, world));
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
        requests = requests.Length < count * abi.RequestBytes ? new byte[count * abi.RequestBytes] : requests;
        fixed (byte* pending = requests)
        fixed (double* outgoing = sent)
        fixed (double* incoming = received)
        {
            Post(mpi.Irecv, sources, incoming, width, pending);
            Post(mpi.Isend, targets, outgoing, width, pending + (sources.Length * abi.RequestBytes));
            Check(count == 0 ? 0 : mpi.Waitall(count, pending, abi.IgnoreStatus));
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
            Check(mpi.Test(&request, &isDone, abi.IgnoreStatus));
        }

        return isDone != 0;
    }

    [DoesNotReturn]
    public void Abort(string message)
    {
        Console.Error.WriteLine(message);
        mpi.Abort(abi.World, 1);
        throw new InvalidOperationException(message);
    }

    public void Dispose()
    {
        if (IsOpen)
        {
            Free(mpi.OpFree, reductionOperation);
            Free(mpi.TypeFree, reductionType);
            Free(mpi.CommFree, meetings);
            Free(mpi.CommFree, world);
        }

        lease.Dispose();
    }

    [UnmanagedCallersOnly]
    private static void Add(Reduction* terms, Reduction* totals, int* count, void* type)
    {
        for (int k = 0; k < *count; k++)
        {
            totals[k].Add(in terms[k]);
        }
    }

    private static void Free(delegate* unmanaged<nint*, int> free, nint handle) => Check(free(&handle));

    /// <summary>MPI_Allreduce may add in another order on each rank. One rank's total keeps them all alike to the bit.</summary>
    private void AllReduce(void* values, int count, nint type, nint operation)
    {
        bool isRoot = Rank == 0;
        Check(
            mpi.Reduce(isRoot ? (void*)abi.InPlace : values, isRoot ? values : null, count, type, operation, 0, world)
        );
        Check(mpi.Bcast(values, count, type, 0, world));
    }

    private nint CopyWorld()
    {
        nint copy = 0;
        Check(mpi.CommDup(abi.World, &copy));
        return copy;
    }

    private int AskWorld(delegate* unmanaged<nint, int*, int> query)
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
            Check(start(buffer, width * count, abi.Double, rank, 0, world, request));
            buffer += width * count;
            request += abi.RequestBytes;
        }
    }
}
