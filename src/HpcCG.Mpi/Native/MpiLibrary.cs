using System.Runtime.CompilerServices;
using HpcCG.Arguments;

namespace HpcCG.Mpi.Native;

/// <summary>The functions of a loaded MPI.</summary>
internal sealed unsafe class MpiLibrary(nint library)
{
    public readonly delegate* unmanaged<int*, int> Initialized = (delegate* unmanaged<int*, int>)Find(
        library,
        "MPI_Initialized"
    );
    public readonly delegate* unmanaged<int*, int> Finalized = (delegate* unmanaged<int*, int>)Find(
        library,
        "MPI_Finalized"
    );
    public readonly delegate* unmanaged<nint, nint, int, int*, int> InitThread = (delegate* unmanaged<
        nint,
        nint,
        int,
        int*,
        int>)Find(library, "MPI_Init_thread");
    public readonly delegate* unmanaged<int*, int> QueryThread = (delegate* unmanaged<int*, int>)Find(
        library,
        "MPI_Query_thread"
    );
    public readonly delegate* unmanaged<int*, int> IsThreadMain = (delegate* unmanaged<int*, int>)Find(
        library,
        "MPI_Is_thread_main"
    );
    public readonly delegate* unmanaged<int> Finish = (delegate* unmanaged<int>)Find(library, "MPI_Finalize");
    public readonly delegate* unmanaged<nint, int, int> Abort = (delegate* unmanaged<nint, int, int>)Find(
        library,
        "MPI_Abort"
    );
    public readonly delegate* unmanaged<nint, nint*, int> CommDup = (delegate* unmanaged<nint, nint*, int>)Find(
        library,
        "MPI_Comm_dup"
    );
    public readonly delegate* unmanaged<nint*, int> CommFree = (delegate* unmanaged<nint*, int>)Find(
        library,
        "MPI_Comm_free"
    );
    public readonly delegate* unmanaged<nint, int*, int> CommRank = (delegate* unmanaged<nint, int*, int>)Find(
        library,
        "MPI_Comm_rank"
    );
    public readonly delegate* unmanaged<nint, int*, int> CommSize = (delegate* unmanaged<nint, int*, int>)Find(
        library,
        "MPI_Comm_size"
    );
    public readonly delegate* unmanaged<int, nint, nint*, int> TypeContiguous = (delegate* unmanaged<
        int,
        nint,
        nint*,
        int>)Find(library, "MPI_Type_contiguous");
    public readonly delegate* unmanaged<nint*, int> TypeCommit = (delegate* unmanaged<nint*, int>)Find(
        library,
        "MPI_Type_commit"
    );
    public readonly delegate* unmanaged<nint*, int> TypeFree = (delegate* unmanaged<nint*, int>)Find(
        library,
        "MPI_Type_free"
    );
    public readonly delegate* unmanaged<void*, int, nint*, int> OpCreate = (delegate* unmanaged<
        void*,
        int,
        nint*,
        int>)Find(library, "MPI_Op_create");
    public readonly delegate* unmanaged<nint*, int> OpFree = (delegate* unmanaged<nint*, int>)Find(
        library,
        "MPI_Op_free"
    );
    public readonly delegate* unmanaged<void*, void*, int, nint, nint, int, nint, int> Reduce = (delegate* unmanaged<
        void*,
        void*,
        int,
        nint,
        nint,
        int,
        nint,
        int>)Find(library, "MPI_Reduce");
    public readonly delegate* unmanaged<void*, int, nint, int, nint, int> Bcast = (delegate* unmanaged<
        void*,
        int,
        nint,
        int,
        nint,
        int>)Find(library, "MPI_Bcast");
    public readonly delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int> Allgather = (delegate* unmanaged<
        void*,
        int,
        nint,
        void*,
        int,
        nint,
        nint,
        int>)Find(library, "MPI_Allgather");
    public readonly delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int> Alltoall = (delegate* unmanaged<
        void*,
        int,
        nint,
        void*,
        int,
        nint,
        nint,
        int>)Find(library, "MPI_Alltoall");
    public readonly delegate* unmanaged<void*, int, nint, int, int, nint, void*, int> Isend = (delegate* unmanaged<
        void*,
        int,
        nint,
        int,
        int,
        nint,
        void*,
        int>)Find(library, "MPI_Isend");
    public readonly delegate* unmanaged<void*, int, nint, int, int, nint, void*, int> Irecv = (delegate* unmanaged<
        void*,
        int,
        nint,
        int,
        int,
        nint,
        void*,
        int>)Find(library, "MPI_Irecv");
    public readonly delegate* unmanaged<int, void*, nint, int> Waitall = (delegate* unmanaged<
        int,
        void*,
        nint,
        int>)Find(library, "MPI_Waitall");
    public readonly delegate* unmanaged<nint, nint*, int> Ibarrier = (delegate* unmanaged<nint, nint*, int>)Find(
        library,
        "MPI_Ibarrier"
    );
    public readonly delegate* unmanaged<nint*, int*, nint, int> Test = (delegate* unmanaged<
        nint*,
        int*,
        nint,
        int>)Find(library, "MPI_Test");

    public MpiAbi Abi { get; } = MpiAbi.Of(library);

    public bool IsFinalized => Ask(Finalized) != 0;

    public static void Check(int code, [CallerMemberName] string call = "")
    {
        if (code != 0)
        {
            throw new InvalidOperationException(Require.Text($"MPI failed with code {code}, in {call}."));
        }
    }

    public static int Ask(delegate* unmanaged<int*, int> query)
    {
        int answer = 0;
        Check(query(&answer));
        return answer;
    }

    private static nint Find(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address)
            ? address
            : throw new DllNotFoundException(
                $"The MPI library has no {name}. Install Open MPI or MPICH, or correct {MpiLoader.PathVariable}."
            );
}
