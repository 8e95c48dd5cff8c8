using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Solving;

internal static class Cores
{
    private const string StatusFile = "/proc/self/status";

    /// <summary>This rank's share of its cores, which the ranks on the same machine with the same binding use too.</summary>
    public static int OfThisRank(ICommunicator communicator)
    {
        string[] status = File.Exists(StatusFile) ? File.ReadAllLines(StatusFile) : [];
        return Math.Max(1, Environment.ProcessorCount / CountSharers(communicator, Environment.MachineName, status));
    }

    /// <summary>The process's status has the whole affinity mask. <c>Process.ProcessorAffinity</c> stops at 64 processors.</summary>
    public static int CountSharers(ICommunicator communicator, string machine, string[] status)
    {
        string? binding = Array.Find(status, line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal));
        ulong place = Checksum.Of([.. $"{machine} {binding}".Select(letter => (double)letter)]);
        return communicator.Gather(place).Count(other => other == place);
    }
}
