using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using HpcCG.Mpi;
using HpcCG.Mpi.Native;

namespace HpcCG.Tests.Mpi;

/// <summary>What each rank runs when a launcher starts the test assembly.</summary>
internal static class RankProgram
{
    private static readonly Type[] Classes = [typeof(SumScenarios), typeof(PartitionScenarios), typeof(FaultScenarios)];

    /// <summary>A scenario is a public method that takes a cluster, and holds for any number of ranks.</summary>
    public static Dictionary<string, Action<Cluster>> Scenarios { get; } =
        Classes
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .ToDictionary(method => method.Name, method => method.CreateDelegate<Action<Cluster>>());

    public static void Main(string[] args)
    {
        if (args is [nameof(JoinInitializedMpi)])
        {
            JoinInitializedMpi();
            return;
        }

        using Cluster cluster = Cluster.Start();
        foreach (string name in args)
        {
            Action<Cluster> scenario = name switch
            {
                nameof(KillLastRank) => KillLastRank,
                nameof(ThrowInOneLineSearch) => ThrowInOneLineSearch,
                _ => Scenarios[name],
            };
            scenario(cluster);
        }

        Console.WriteLine($"Rank {cluster.Rank} of {cluster.Size} passed.");
    }

    public static void KillLastRank(Cluster cluster)
    {
        bool KillAtThree(IterationState state)
        {
            if (state.Iteration == 3 && cluster.Rank == cluster.Size - 1)
            {
                Process.GetCurrentProcess().Kill();
            }

            return true;
        }

        Chains.Solve(cluster, options: new() { Callback = KillAtThree });
    }

    public static void ThrowInOneLineSearch(Cluster cluster)
    {
        cluster.Patience = TimeSpan.FromSeconds(0.5);
        Chains.Solve(cluster, new HpcCG.Methods.DaiKou(), new() { LineSearch = new FailingSearch(cluster) });
    }

    public static unsafe void JoinInitializedMpi()
    {
        nint library = MpiLoader.Load(Launcher.Detect(Environment.GetEnvironmentVariable));
        Assert.Equal(0, ((delegate* unmanaged<nint, nint, int>)NativeLibrary.GetExport(library, "MPI_Init"))(0, 0));
        string report = null;
        for (int round = 0; round < 2; round++)
        {
            using Cluster cluster = Cluster.Start();
            Assert.Equal(cluster.Size, cluster.Sum(1));
            report = $"Rank {cluster.Rank} of {cluster.Size} passed.";
        }

        // It would fail if a cluster had already finalised MPI.
        Assert.Equal(0, ((delegate* unmanaged<int>)NativeLibrary.GetExport(library, "MPI_Finalize"))());
        Assert.Contains("finalised", Assert.Throws<InvalidOperationException>(Cluster.Start).Message);
        Console.WriteLine(report);
    }

    private sealed class FailingSearch(Cluster cluster) : LineSearch
    {
        public override double Search(Line line, double firstStep) =>
            cluster.Rank == 1 ? throw new FormatException("No step.") : new WolfeSearch().Search(line, firstStep);
    }
}
