namespace HpcCG.Tests.Mpi;

/// <summary>Starts jobs on this machine alone, under the MPIs as Debian installs them.</summary>
internal static class Launchers
{
    public const string OpenMpi = "mpirun.openmpi";
    public const string Mpich = "mpirun.mpich";

    /// <summary>The folder that MPICH 5 is installed in, if it is.</summary>
    public static string Mpich5 { get; } = Environment.GetEnvironmentVariable("HPCCG_MPICH5");

    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static string RankProgram => typeof(Launchers).Assembly.Location;

    /// <summary>Shared memory and loopback only, with any number of ranks, and as any user.</summary>
    public static Dictionary<string, string> LocalSettings =>
        new()
        {
            ["OMPI_ALLOW_RUN_AS_ROOT"] = "1",
            ["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1",
            ["OMPI_MCA_rmaps_base_oversubscribe"] = "1",
            ["OMPI_MCA_hwloc_base_binding_policy"] = "none",
            ["OMPI_MCA_mpi_yield_when_idle"] = "1",
            ["OMPI_MCA_pml"] = "ob1",
            ["OMPI_MCA_btl"] = "self,vader",
            ["OMPI_MCA_btl_vader_single_copy_mechanism"] = "none",
            ["OMPI_MCA_oob_tcp_if_include"] = "lo",
            ["OMPI_MCA_plm"] = "isolated",
            ["HYDRA_LAUNCHER"] = "fork",
            ["HYDRA_IFACE"] = "lo",
            ["UCX_TLS"] = "self,sm",
        };

    public static (int Code, string Output, string Error) Run(string launcher, int ranks, params string[] program) =>
        Programs.Run(launcher, ["-n", $"{ranks}", Dotnet, .. program], environment: LocalSettings);
}

public sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute() =>
        Skip =
            Programs.Find(Launchers.OpenMpi) is null || Programs.Find(Launchers.Mpich) is null
                ? "Real MPI jobs need mpirun.openmpi and mpirun.mpich, from Debian's openmpi-bin and mpich."
                : null;
}

public sealed class Mpich5TheoryAttribute : TheoryAttribute
{
    public Mpich5TheoryAttribute() =>
        Skip = string.IsNullOrEmpty(Launchers.Mpich5)
            ? "Set HPCCG_MPICH5 to the folder that MPICH 5 is installed in."
            : null;
}
