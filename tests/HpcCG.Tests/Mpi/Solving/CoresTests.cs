using HpcCG.Mpi.Solving;

namespace HpcCG.Tests.Mpi;

public class CoresTests
{
    /// <summary>Ranks 0 and 1 have processors 64 to 79, and rank 2 has 80 to 95. All have none of the first 64.</summary>
    [Fact]
    public void Bindings_are_told_apart_beyond_64_processors() =>
        ThreadJob.Run(
            3,
            (cluster, communicator) =>
            {
                string mask = (cluster.Rank < 2 ? "0000ffff" : "ffff0000") + ",00000000,00000000";
                string[] status = [$"Pid:\t{cluster.Rank}", $"Cpus_allowed:\t{mask}"];
                Assert.Equal(cluster.Rank < 2 ? 2 : 1, Cores.CountSharers(communicator, "machine", status));
            }
        );
}
