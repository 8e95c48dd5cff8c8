using System.Diagnostics;
using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Solving;

internal static class Cores
{
    /// <summary>This rank's share of its cores, which the ranks on the same machine with the same binding use too.</summary>
    public static int OfThisRank(ICommunicator communicator)
    {
        using var process = Process.GetCurrentProcess();
        long binding = OperatingSystem.IsLinux() ? process.ProcessorAffinity : 0;
        (ulong, long) place = (Checksum.Of([.. Environment.MachineName.Select(letter => (double)letter)]), binding);
        int sharers = communicator.Gather(place).Count(other => other == place);
        return Math.Max(1, Environment.ProcessorCount / sharers);
    }
}
