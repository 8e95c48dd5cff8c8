namespace HpcCG.Mpi.Native;

/// <summary>Finds the system's MPI library.</summary>
internal static partial class MpiLoader
{
    public const string PathVariable = "HPCCG_MPI_LIBRARY";

    /// <summary>A library that the program has already loaded comes first, then the one that suits the launcher.</summary>
    public static nint Load(Launcher launcher)
    {
        string[] names = Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path
            ? [path]
            : [.. launcher.Families.SelectMany(NamesOf), "libmpi.so", "libmpi_abi.so.1", "libmpi.dylib"];
        if (!OperatingSystem.IsWindows())
        {
            PrepareEnvironment(launcher);
        }

        foreach (string name in names.OrderByDescending(IsLoaded))
        {
            if (NativeLibrary.TryLoad(name, out nint library))
            {
                return library;
            }
        }

        throw new DllNotFoundException(
            $"No MPI library was found, as {string.Join(" or ", names)}. Install Open MPI or MPICH: on Debian or Ubuntu, "
                + "'apt install openmpi-bin' or 'apt install mpich'. On a cluster, load its MPI module. "
                + $"To use a particular library, set {PathVariable} to its path."
        );
    }

    private static string[] NamesOf(MpiFamily family) =>
        family == MpiFamily.OpenMpi ? ["libmpi.so.40"] : ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12"];

    private static bool IsLoaded(string name)
    {
        const int lazyAndNoLoad = 0x1 | 0x4;
        return OperatingSystem.IsLinux() && Open(name, lazyAndNoLoad) != 0;
    }

    /// <summary>It sets only what the user has not.</summary>
    private static void PrepareEnvironment(Launcher launcher)
    {
        // These transports would take over the signals by which .NET raises NullReferenceException.
        _ = SetVariable("UCX_ERROR_SIGNALS", "", overwrite: 0);
        _ = SetVariable("IPATH_NO_BACKTRACE", "1", overwrite: 0);
        _ = SetVariable("HFI_NO_BACKTRACE", "1", overwrite: 0);
        if (launcher.Size is null)
        {
            // A lone rank of Open MPI would start a daemon, and fail where there is no ssh.
            _ = SetVariable("OMPI_MCA_ess_singleton_isolated", "1", overwrite: 0);
        }
    }

    // Environment.SetEnvironmentVariable does not reach native code.
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);

    [LibraryImport("libdl.so.2", EntryPoint = "dlopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Open(string name, int flags);
}
