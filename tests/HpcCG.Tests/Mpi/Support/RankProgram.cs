using System.Diagnostics;
using System.Reflection;
using HpcCG.Mpi;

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
        if (args is [var only] && typeof(Lifetimes).GetMethod(only) is { } lifetime)
        {
            Console.WriteLine(lifetime.CreateDelegate<Func<string>>()());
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

        Console.WriteLine(Report(cluster));
    }

    public static string Report(Cluster cluster) => $"Rank {cluster.Rank} of {cluster.Size} passed.";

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

    private sealed class FailingSearch(Cluster cluster) : LineSearch
    {
        public override double Search(Line line, double firstStep) =>
            cluster.Rank == 1 ? throw new FormatException("No step.") : new WolfeSearch().Search(line, firstStep);
    }
}
