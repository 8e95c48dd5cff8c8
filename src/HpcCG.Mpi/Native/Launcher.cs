using System.Globalization;
using HpcCG.Arguments;

namespace HpcCG.Mpi.Native;

internal enum MpiFamily
{
    OpenMpi,

    /// <summary>MPICH, and those that share its binary interface, such as Intel's and Cray's.</summary>
    Mpich,

    /// <summary>Any with the standard ABI of MPI 5.</summary>
    Standard,
}

/// <summary>What the environment says of the program that started this process.</summary>
/// <param name="Families">The libraries that can speak to it, the likeliest first.</param>
/// <param name="Size">The number of processes that it started, or null if there is no launcher.</param>
internal sealed record Launcher(MpiFamily[] Families, int? Size)
{
    /// <summary>Whether it tells the size only to an MPI that speaks its protocol, so that <see cref="Size"/> is a lower bound.</summary>
    private bool HidesSize { get; init; }

    public static Launcher Detect(Func<string, string?> environment)
    {
        int? Number(string name) =>
            int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;

        if (Number("OMPI_COMM_WORLD_SIZE") is { } openMpi)
        {
            return new([MpiFamily.OpenMpi], openMpi);
        }

        // MPICH's mpirun sets this, and so does srun --mpi=pmi2.
        if (Number("PMI_SIZE") is { } pmi)
        {
            return new([MpiFamily.Mpich, MpiFamily.OpenMpi], pmi);
        }

        // MPICH's mpirun -pmi-port.
        if (environment("PMI_PORT") is not null)
        {
            int least = Math.Max(Number("MPI_LOCALNRANKS") ?? 1, (Number("PMI_ID") ?? 0) + 1);
            return new([MpiFamily.Mpich], least) { HidesSize = true };
        }

        int? size = Number("SLURM_STEP_NUM_TASKS") ?? (environment("PMIX_RANK") is null ? null : 1);
        return new([MpiFamily.OpenMpi, MpiFamily.Mpich], size);
    }

    /// <summary>Each process would otherwise minimise its own share alone, and call that the answer.</summary>
    public void CheckSuits(MpiFamily library, int ranks)
    {
        if (ranks == 1 && (Size > 1 || (HidesSize && library == MpiFamily.OpenMpi)))
        {
            string count = Require.Text($"{Size}{(HidesSize ? " or more" : "")}");
            throw new InvalidOperationException(
                $"The launcher started {count} processes, but MPI sees only one: the library does not suit the launcher. Set {MpiLoader.PathVariable} to the launcher's own library, or give srun --mpi=pmix or --mpi=pmi2."
            );
        }
    }
}
