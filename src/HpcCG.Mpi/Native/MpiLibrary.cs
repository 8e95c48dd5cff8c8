namespace HpcCG.Mpi.Native;

/// <summary>
/// The functions and constants of a loaded MPI. Open MPI's handles are the addresses of exported symbols, and MPICH's are
/// 32-bit constants. Both travel as <see cref="nint"/>, which works for arguments on any little-endian 64-bit machine.
/// </summary>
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
    public readonly delegate* unmanaged<nint, void*, int, nint, nint, nint, int> Allreduce = (delegate* unmanaged<
        nint,
        void*,
        int,
        nint,
        nint,
        nint,
        int>)Find(library, "MPI_Allreduce");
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

    private readonly bool isOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _);

    public nint World => field != 0 ? field : field = Handle("ompi_mpi_comm_world", 0x44000000);

    public nint Double => field != 0 ? field : field = Handle("ompi_mpi_double", 0x4c00080b);

    public nint Byte => field != 0 ? field : field = Handle("ompi_mpi_byte", 0x4c00010d);

    public nint Sum => field != 0 ? field : field = Handle("ompi_mpi_op_sum", 0x58000003);

    public nint InPlace => isOpenMpi ? 1 : -1;

    public nint IgnoreStatus => isOpenMpi ? 0 : 1;

    public int RequestBytes => isOpenMpi ? sizeof(nint) : sizeof(int);

    private static nint Find(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address)
            ? address
            : throw new DllNotFoundException(
                $"The MPI library has no {name}. Install Open MPI or MPICH, or correct {MpiLoader.PathVariable}."
            );

    private nint Handle(string openMpiSymbol, int mpichConstant) =>
        isOpenMpi ? Find(library, openMpiSymbol) : mpichConstant;
}
