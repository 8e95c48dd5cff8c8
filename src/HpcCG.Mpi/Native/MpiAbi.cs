using HpcCG.Arguments;

namespace HpcCG.Mpi.Native;

/// <summary>
/// The constants of a binary interface. Handles are addresses, or 32-bit numbers in MPICH's. Both travel as
/// <see cref="nint"/>, which works for arguments on any little-endian 64-bit machine.
/// </summary>
/// <param name="Family">Whose interface it is.</param>
/// <param name="World">MPI_COMM_WORLD.</param>
/// <param name="Double">MPI_DOUBLE.</param>
/// <param name="Byte">MPI_BYTE.</param>
/// <param name="Sum">MPI_SUM.</param>
internal sealed unsafe record MpiAbi(MpiFamily Family, nint World, nint Double, nint Byte, nint Sum)
{
    public nint InPlace => Family == MpiFamily.Mpich ? -1 : 1;

    public nint IgnoreStatus => Family == MpiFamily.Mpich ? 1 : 0;

    public int RequestBytes => Family == MpiFamily.Mpich ? sizeof(int) : sizeof(nint);

    /// <summary>MPI_THREAD_SERIALIZED: any thread may call, one at a time.</summary>
    public int Serialized => Family == MpiFamily.Standard ? 2048 : 2;

    /// <summary>The wrong constants would crash the process, so a library must show which it takes.</summary>
    public static MpiAbi Of(nint library)
    {
        nint Address(string symbol) => NativeLibrary.TryGetExport(library, symbol, out nint address) ? address : 0;

        return StandardVersion(Address("MPI_Abi_get_version")) switch
        {
            1 => new(MpiFamily.Standard, World: 0x101, Double: 0x214, Byte: 0x247, Sum: 0x21),
            >= 0 and var version => throw Unknown(Require.Text($"version {version} of MPI's standard ABI")),
            _ when Address("ompi_mpi_comm_world") is not 0 and var world => new(
                MpiFamily.OpenMpi,
                world,
                Address("ompi_mpi_double"),
                Address("ompi_mpi_byte"),
                Address("ompi_mpi_op_sum")
            ),

            // This is how MPICH's interface spells MPI_DUP_FN.
            _ when Address("MPIR_Dup_fn") != 0 => new(MpiFamily.Mpich, 0x44000000, 0x4c00080b, 0x4c00010d, 0x58000003),
            _ => throw Unknown("an unknown binary interface"),
        };
    }

    /// <summary>The major version, or -1 if the library does not use the standard ABI.</summary>
    private static int StandardVersion(nint query)
    {
        (int major, int minor) = (-1, -1);
        return query != 0 && ((delegate* unmanaged<int*, int*, int>)query)(&major, &minor) == 0 ? major : -1;
    }

    private static DllNotFoundException Unknown(string what) =>
        new(
            $"The MPI library has {what}. Set {MpiLoader.PathVariable} to one with Open MPI's, MPICH's, or version 1 of the standard ABI."
        );
}
