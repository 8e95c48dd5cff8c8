using HpcCG.Methods;
using HpcCG.Mpi;

namespace HpcCG.Tests.Mpi;

/// <summary>These need no MPI: the ranks are threads.</summary>
public class ClusterTests
{
    public static TheoryData<string> Scenarios => [.. RankProgram.Scenarios.Keys];

    [Theory]
    [MemberData(nameof(Scenarios))]
    public void The_scenario_holds_on_any_number_of_ranks(string scenario) =>
        Assert.All([1, 2, 4], ranks => ThreadJob.Run(ranks, RankProgram.Scenarios[scenario]));

    [Fact]
    public void Each_pass_of_a_sum_costs_one_all_reduce() =>
        ThreadJob.Run(
            3,
            (cluster, communicator) =>
            {
                IObjective terms = SumScenarios.Logistic(6)(cluster.ShareOf(150));
                Counts extra = CountExtraIterations(
                    communicator,
                    options => cluster.MinimizeSum(terms, new double[6], new DaiKou(), options)
                );
                Assert.Equal(
                    new Counts(extra.Evaluations, Collectives: extra.Evaluations + Counts.Iterations, Exchanges: 0),
                    extra
                );
            }
        );

    [Fact]
    public void Each_pass_of_a_partition_costs_one_all_reduce_and_at_most_an_exchange_each_way() =>
        ThreadJob.Run(
            3,
            (cluster, communicator) =>
            {
                Counts extra = CountExtraIterations(
                    communicator,
                    options => Chains.Solve(cluster, new DaiKou(), options)
                );

                // A direction pass sends x and d out, and has nothing to send back.
                Assert.Equal(
                    new Counts(
                        extra.Evaluations,
                        extra.Evaluations + Counts.Iterations,
                        (2 * extra.Evaluations) + Counts.Iterations
                    ),
                    extra
                );
            }
        );

    [Fact]
    public void The_history_of_Lbfgs_adds_one_all_reduce_to_an_iteration() =>
        ThreadJob.Run(
            3,
            (cluster, communicator) =>
            {
                Counts extra = CountExtraIterations(
                    communicator,
                    options => Chains.Solve(cluster, new Lbfgs(), options)
                );
                Assert.Equal(extra.Evaluations + (2 * Counts.Iterations), extra.Collectives);
            }
        );

    [Fact]
    public void A_rank_that_leaves_does_not_keep_the_others_waiting() =>
        ThreadJob.Run(
            3,
            cluster =>
            {
                if (cluster.Rank != 1)
                {
                    Assert.Equal(1, Assert.Throws<ClusterException>(() => Chains.Solve(cluster)).Rank);
                    Assert.Equal(1, Assert.Throws<ClusterException>(() => cluster.Sum(1)).Rank);
                }
            }
        );

    [Fact]
    public void An_exception_that_cannot_be_shared_ends_the_job() =>
        Assert.Contains(
            "rank 1 alone has thrown System.FormatException",
            Assert.Throws<InvalidOperationException>(() => ThreadJob.Run(2, RankProgram.ThrowInOneLineSearch)).Message
        );

    [Fact]
    public void Threads_within_a_rank_change_no_bit() =>
        ThreadJob.Run(
            2,
            cluster =>
            {
                const int length = 600_000;
                Share own = cluster.ShareOf(length);
                Chain terms = new(Chains.Targets(length).In(own), 1);
                double[] Solve(int threads)
                {
                    double[] x = new double[length / 2];
                    cluster.MinimizePartitioned(
                        terms,
                        x,
                        Chains.GhostsOf(own, length),
                        options: new() { MaxIterations = 5, Threads = threads }
                    );
                    return x;
                }

                Assert.True(Solve(threads: 1).SequenceEqual(Solve(threads: 2 + cluster.Rank)));
            }
        );

    /// <summary>The difference between a longer solve and a shorter one leaves out the cost of setting up.</summary>
    private static Counts CountExtraIterations(
        ThreadCommunicator communicator,
        Func<MinimizeOptions, MinimizeResult> solve
    )
    {
        Counts Count(int iterations)
        {
            (int collectives, int exchanges) = (communicator.Collectives, communicator.Exchanges);
            MinimizeResult result = solve(new() { MaxIterations = iterations, GradientTolerance = 0 });
            Assert.Equal(iterations, result.Iterations);
            return new(result.Evaluations, communicator.Collectives - collectives, communicator.Exchanges - exchanges);
        }

        Counts shorter = Count(2);
        Counts longer = Count(2 + Counts.Iterations);
        return new(
            longer.Evaluations - shorter.Evaluations,
            longer.Collectives - shorter.Collectives,
            longer.Exchanges - shorter.Exchanges
        );
    }

    private readonly record struct Counts(int Evaluations, int Collectives, int Exchanges)
    {
        public const int Iterations = 5;
    }
}
