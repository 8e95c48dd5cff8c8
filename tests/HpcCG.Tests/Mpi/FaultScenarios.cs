using HpcCG.Methods;
using HpcCG.Mpi;

namespace HpcCG.Tests.Mpi;

/// <summary>Each fault happens on the last rank alone, in both kinds of solve. The cluster must serve the next scenario too.</summary>
internal static class FaultScenarios
{
    private const int Length = Chains.Length;

    /// <summary>Takes this rank's options, and a function that may spoil each of its evaluations.</summary>
    private delegate MinimizeResult Solve(MinimizeOptions options = null, Func<int, double> extraTerm = null);

    public static void A_time_limit_on_one_rank_ends_all(Cluster cluster) =>
        AssertEnding(
            cluster,
            MinimizeStatus.TimeLimit,
            solve => solve(OnLast(cluster, new() { TimeLimit = TimeSpan.Zero }))
        );

    public static void Cancelling_one_rank_ends_all(Cluster cluster) =>
        AssertEnding(
            cluster,
            MinimizeStatus.Cancelled,
            solve =>
            {
                using CancellationTokenSource source = new();
                double CancelAtThree(int evaluation)
                {
                    if (evaluation == 3)
                    {
                        source.Cancel();
                    }

                    return 0;
                }

                return solve(OnLast(cluster, new() { CancellationToken = source.Token }), CancelAtThree);
            }
        );

    public static void A_callback_on_one_rank_ends_all(Cluster cluster) =>
        AssertEnding(
            cluster,
            MinimizeStatus.Stopped,
            solve => solve(OnLast(cluster, new() { Callback = state => state.Iteration < 2 }))
        );

    public static void A_NaN_at_the_start_on_one_rank_ends_all(Cluster cluster) =>
        AssertEnding(
            cluster,
            MinimizeStatus.NonFiniteStart,
            solve => solve(extraTerm: _ => IsLast(cluster) ? double.NaN : 0)
        );

    public static void A_later_NaN_on_one_rank_ends_all(Cluster cluster) =>
        AssertEnding(
            cluster,
            MinimizeStatus.LineSearchFailed,
            solve => solve(extraTerm: evaluation => IsLast(cluster) && evaluation > 3 ? double.NaN : 0)
        );

    public static void An_exception_on_one_rank_is_thrown_on_all(Cluster cluster)
    {
        double[] missing = null;
        AssertThrown<NullReferenceException>(
            cluster,
            "The objective",
            solve => solve(extraTerm: evaluation => IsLast(cluster) && evaluation == 3 ? missing[0] : 0)
        );
        AssertThrown<IOException>(
            cluster,
            "The callback",
            solve => solve(OnLast(cluster, new() { Callback = _ => throw new IOException("The disk is full.") }))
        );
        AssertThrown<InvalidOperationException>(
            cluster,
            "The callback",
            solve => solve(OnLast(cluster, new() { Callback = _ => cluster.Sum(1) > 0 }))
        );
    }

    public static void Short_data_in_a_generated_kernel_is_thrown_on_all(Cluster cluster)
    {
        DecayRows terms = new(new double[40], new double[IsLast(cluster) ? 39 : 40]);
        ClusterException exception = Assert.Throws<ClusterException>(() => cluster.MinimizeSum(terms, [1, 1, 1]));
        Assert.Contains($"rank {cluster.Size - 1} threw IndexOutOfRangeException", exception.Message);
    }

    public static void Bad_ghosts_are_refused_on_all(Cluster cluster)
    {
        long[][] lists =
        [
            [Length],
            [-1],
            [Length - 1],
            [0, 0],
        ];
        foreach (long[] ghosts in lists)
        {
            AssertRefused(
                cluster,
                "ghosts[",
                () =>
                    cluster.MinimizePartitioned(
                        Unreachable,
                        new double[cluster.ShareOf(Length).Length],
                        IsLast(cluster) ? ghosts : []
                    )
            );
        }
    }

    public static void Bad_arguments_on_one_rank_are_refused_on_all(Cluster cluster)
    {
        AssertRefused(
            cluster,
            "x[1] is NaN",
            () => cluster.MinimizeSum(Unreachable, [0, IsLast(cluster) ? double.NaN : 0])
        );
        AssertRefused(
            cluster,
            "objective",
            () => cluster.MinimizeSum(IsLast(cluster) ? null : (GradientFunction)Unreachable, [0])
        );
        AssertRefused(
            cluster,
            "LowerBounds",
            () =>
                cluster.MinimizePartitioned(
                    Unreachable,
                    [0],
                    [],
                    options: OnLast(cluster, new() { LowerBounds = [0, 0] })
                )
        );
        AssertRefused(
            cluster,
            "dense matrix",
            () => cluster.MinimizePartitioned(Unreachable, [0], [], IsLast(cluster) ? new Bfgs() : null)
        );
    }

    public static void Constraints_on_one_rank_are_refused_on_all(Cluster cluster)
    {
        IObjective terms = IsLast(cluster) ? new Constrained.Awkward("circle") : new DecayRows([], []);
        AssertRefused(cluster, "has constraints", () => cluster.MinimizeSum(terms, [1, 1]));
        AssertRefused(cluster, "has constraints", () => cluster.MinimizePartitioned(terms, [1], []));
    }

    public static void Unequal_arguments_are_refused_on_all(Cluster cluster)
    {
        if (cluster.Size == 1)
        {
            return;
        }

        AssertRefused(
            cluster,
            "The length of x is 3",
            () => cluster.MinimizeSum(Unreachable, new double[IsLast(cluster) ? 3 : 2])
        );
        AssertRefused(cluster, "x is an array", () => cluster.MinimizeSum(Unreachable, [IsLast(cluster) ? 1 : 0]));
        AssertRefused(
            cluster,
            "UpperBounds",
            () => cluster.MinimizeSum(Unreachable, [0], options: OnLast(cluster, new() { UpperBounds = [1] }))
        );
        AssertRefused(
            cluster,
            "MaxIterations is 7",
            () =>
                cluster.MinimizePartitioned(Unreachable, [0], [], options: OnLast(cluster, new() { MaxIterations = 7 }))
        );
        AssertRefused(
            cluster,
            "The method",
            () => cluster.MinimizePartitioned(Unreachable, [0], [], new DaiLiao(IsLast(cluster) ? 0.2 : 0.1))
        );
        AssertRefused(
            cluster,
            "The method",
            () => cluster.MinimizeSum(Unreachable, [0], new Lbfgs(IsLast(cluster) ? 3 : 4))
        );
        Assert.Contains(
            "the same calls",
            Assert.Throws<ClusterException>(() => IsLast(cluster) ? cluster.Sum(1) : cluster.Min(1)).Message
        );
    }

    private static bool IsLast(Cluster cluster) => cluster.Rank == cluster.Size - 1;

    private static MinimizeOptions OnLast(Cluster cluster, MinimizeOptions options) => IsLast(cluster) ? options : null;

    private static double Unreachable(ReadOnlySpan<double> x, Span<double> gradient) =>
        throw new InvalidOperationException("No work may be done.");

    private static Solve[] BothKinds(Cluster cluster)
    {
        Share own = cluster.ShareOf(Length);
        return
        [
            (options, extraTerm) =>
                cluster.MinimizeSum(
                    Spoil(new Chain(Chains.Targets(), 1), extraTerm),
                    new double[Length],
                    new DaiKou(),
                    options
                ),
            (options, extraTerm) =>
                cluster.MinimizePartitioned(
                    Spoil(new Chain(Chains.Targets().In(own), 1), extraTerm),
                    new double[Length].In(own),
                    Chains.GhostsOf(own),
                    new DaiKou(),
                    options
                ),
        ];
    }

    private static GradientFunction Spoil(Chain objective, Func<int, double> extraTerm)
    {
        int evaluations = 0;
        return (x, gradient) => objective.ValueAndGradient(x, gradient) + (extraTerm?.Invoke(++evaluations) ?? 0);
    }

    private static void AssertEnding(Cluster cluster, MinimizeStatus status, Func<Solve, MinimizeResult> run)
    {
        foreach (MinimizeResult result in BothKinds(cluster).Select(run))
        {
            cluster.AssertShared(result);
            Assert.True(result.Status == status, result.Message);
            Assert.Contains($"rank {cluster.Size - 1}", result.Message);
        }
    }

    private static void AssertThrown<TException>(Cluster cluster, string source, Func<Solve, MinimizeResult> run)
    {
        foreach (Solve solve in BothKinds(cluster))
        {
            ClusterException exception = Assert.Throws<ClusterException>(() => run(solve));
            Assert.Equal(cluster.Size - 1, exception.Rank);
            Assert.StartsWith(
                $"{source} on rank {cluster.Size - 1} threw {typeof(TException).Name}",
                exception.Message
            );
            Assert.Equal(IsLast(cluster), exception.InnerException is TException);
        }
    }

    private static void AssertRefused(Cluster cluster, string cause, Func<MinimizeResult> solve)
    {
        string message = Assert.Throws<ArgumentException>(() => solve()).Message;
        Assert.StartsWith($"On rank {cluster.Size - 1}: ", message);
        Assert.Contains(cause, message);
    }
}
