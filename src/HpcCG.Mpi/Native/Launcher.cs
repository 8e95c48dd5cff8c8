using System.Globalization;

namespace HpcCG.Mpi.Native;

internal enum MpiFamily
{
    OpenMpi,

    /// <summary>MPICH, and those that share its binary interface, such as Intel's and Cray's.</summary>
    Mpich,
}

/// <summary>What the environment says of the program that started this process.</summary>
/// <param name="Families">The libraries that can speak to it, the likeliest first.</param>
/// <param name="Size">The number of processes that it started, or null if there is no launcher.</param>
internal sealed record Launcher(MpiFamily[] Families, int? Size)
{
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

        int? size = Number("SLURM_STEP_NUM_TASKS") ?? (environment("PMIX_RANK") is null ? null : 1);
        return new([MpiFamily.OpenMpi, MpiFamily.Mpich], size);
    }
}
