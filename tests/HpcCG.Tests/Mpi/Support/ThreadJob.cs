using System.Runtime.ExceptionServices;
using HpcCG.Mpi;

namespace HpcCG.Tests.Mpi;

/// <summary>Runs the ranks of a job as threads, so that it needs no MPI.</summary>
internal static class ThreadJob
{
    private static readonly TimeSpan TimeOut = TimeSpan.FromSeconds(90);

    public static void Run(int ranks, Action<Cluster> program) => Run(ranks, (cluster, _) => program(cluster));

    public static void Run(int ranks, Action<Cluster, ThreadCommunicator> program)
    {
        using ThreadCommunicator.World world = new(ranks);
        void RunRank(object rank)
        {
            try
            {
                ThreadCommunicator communicator = new(world, (int)rank);
                Cluster cluster = new(communicator);
                program(cluster, communicator);
                cluster.Dispose();
            }
            catch (Exception exception)
            {
                world.End(exception);
            }
        }

        Thread[] threads = [.. Enumerable.Range(0, ranks).Select(_ => new Thread(RunRank) { IsBackground = true })];
        foreach ((int rank, Thread thread) in threads.Index())
        {
            thread.Start(rank);
        }

        if (!threads.All(thread => thread.Join(TimeOut)))
        {
            world.End(new TimeoutException("The ranks hang."));
        }

        if (world.Failure is not null)
        {
            ExceptionDispatchInfo.Throw(world.Failure);
        }
    }
}
