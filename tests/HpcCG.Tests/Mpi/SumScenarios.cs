using HpcCG.Methods;
using HpcCG.Mpi;

namespace HpcCG.Tests.Mpi;

internal static class SumScenarios
{
    private const int Rows = 150;
    private static readonly MinimizeOptions Tight = new() { GradientTolerance = 1e-10 };

    public static void A_sum_matches_one_process(Cluster cluster)
    {
        Match(cluster, Logistic(6), Rows, new double[6], options: Tight);
        Match(cluster, Logistic(6), Rows, new double[6], new DaiKou(), Tight);
        Match(cluster, Decay, Rows, [1, 1, 0]);
    }

    public static void Sums_agree_to_the_bit(Cluster cluster)
    {
        Random random = new(cluster.Rank);
        for (int round = 0; round < 20; round++)
        {
            double sum = cluster.Sum(Math.Exp(5 * random.NextDouble()));
            Assert.Equal(sum, cluster.Min(sum));
        }
    }

    public static void Every_method_takes_the_same_steps_on_a_sum(Cluster cluster)
    {
        foreach (IMethod method in Agreement.AllMethods)
        {
            Match(cluster, Logistic(6), Rows, new double[6], method, new() { MaxIterations = 5 });
        }
    }

    public static void Every_kind_of_curvature_works_on_a_sum(Cluster cluster)
    {
        Match(cluster, Logistic(80), Rows, new double[80], options: Tight);
        foreach (Preconditioner preconditioner in new[] { Preconditioner.Cholesky, Preconditioner.Automatic })
        {
            MinimizeOptions options = Tight with { Preconditioner = preconditioner };
            Match(cluster, Logistic(80), Rows, new double[80], new DaiKou(), options);
            Match(cluster, Ring, 900, new double[900], new DaiKou(), options);
        }

        Match(cluster, Ring, 900, new double[900], options: Tight);
        Match(
            cluster,
            _ => new Chain(Chains.Targets(), 1),
            0,
            new double[Chains.Length],
            new DaiKou(),
            Tight with
            {
                Preconditioner = Preconditioner.Bands,
            },
            copies: cluster.Size
        );
    }

    public static void Bounds_hold_on_a_sum(Cluster cluster)
    {
        MinimizeOptions options = Tight with { LowerBounds = new double[6], UpperBounds = Arrays.Filled(6, 0.1) };
        Assert.Contains(0, Match(cluster, Logistic(6), Rows, new double[6], options: options));
        Assert.Contains(0, Match(cluster, Logistic(6), Rows, new double[6], new DaiKou(), options));
    }

    public static void A_rank_may_have_no_rows(Cluster cluster)
    {
        double[] expected = [1, 1, 0];
        double[] x = [1, 1, 0];
        MinimizeResult alone = Minimizer.Minimize(Decay(Share.All(Rows)), expected);
        MinimizeResult result = cluster.MinimizeSum(
            Decay(cluster.Rank == cluster.Size - 1 ? Share.All(Rows) : default),
            x
        );
        cluster.AssertMatches(alone, expected, result, x);
    }

    public static void Ranks_may_mix_generated_and_written_gradients(Cluster cluster)
    {
        IObjective own = Logistic(6)(cluster.ShareOf(Rows));
        double[] expected = new double[6];
        double[] x = new double[6];
        MinimizeResult alone = Minimizer.Minimize(Logistic(6)(Share.All(Rows)), expected, Tight);
        MinimizeResult result =
            cluster.Rank == 0
                ? cluster.MinimizeSum(own.ValueAndGradient, x, options: Tight)
                : cluster.MinimizeSum(own, x, options: Tight);
        cluster.AssertMatches(alone, expected, result, x);
    }

    public static void Uncertainty_is_that_of_all_the_rows(Cluster cluster)
    {
        Share own = cluster.ShareOf(Rows);
        double[] fit = Match(cluster, Decay, Rows, [1, 1, 0]);
        Near.Equal(
            Uncertainty.FromLeastSquares(Decay(Share.All(Rows)), fit, Rows).StandardErrors,
            cluster.UncertaintyFromLeastSquares(Decay(own), fit, own.Length).StandardErrors,
            1e-9
        );
        Near.Equal(
            [.. SecondDerivatives.Hessian(Decay(Share.All(Rows)), fit).Cast<double>()],
            [.. cluster.Hessian(Decay(own), fit).Cast<double>()],
            1e-9
        );

        double[] weights = Match(cluster, Logistic(6), Rows, new double[6], options: Tight);
        Near.Equal(
            Uncertainty.FromLikelihood(Logistic(6)(Share.All(Rows)), weights).StandardErrors,
            cluster.UncertaintyFromLikelihood(Logistic(6)(own), weights).StandardErrors,
            1e-9
        );
    }

    internal static Func<Share, IObjective> Logistic(int columns)
    {
        Random random = new(2);
        double[][] rows = [.. Enumerable.Range(0, Rows).Select(_ => random.Uniform(columns))];
        double[] labels = [.. rows.Select(row => Math.Sign(row[0] - row[1] + random.NextDouble() - 0.5) * 1.0)];
        return own => new LogisticRows(rows.In(own), labels.In(own), labels.In(own).Length / (double)Rows);
    }

    private static IObjective Decay(Share own)
    {
        double[] times = [.. Enumerable.Range(0, Rows).Select(i => i / 30.0)];
        double[] levels =
        [
            .. times.Zip(new Random(3).Uniform(Rows), (t, noise) => (2 * Math.Exp(-0.7 * t)) + 0.3 + (0.02 * noise)),
        ];
        return new DecayRows(times.In(own), levels.In(own));
    }

    /// <summary>Its Hessian is sparse, and each rank holds some of the edges.</summary>
    private static IObjective Ring(Share own)
    {
        int[] from = [.. Enumerable.Range(0, 900)];
        int[] to = [.. from.Select(i => (i + 1) % 900)];
        return new Network(from.In(own), to.In(own), Chains.Targets(900), from.In(own).Length / 900.0);
    }

    private static double[] Match(
        Cluster cluster,
        Func<Share, IObjective> terms,
        int rows,
        double[] start,
        IMethod method = null,
        MinimizeOptions options = null,
        int copies = 1
    )
    {
        double[] expected = [.. start];
        double[] x = [.. start];
        MinimizeResult alone = Minimizer.Minimize(terms(Share.All(rows)), expected, method, options);
        MinimizeResult result = cluster.MinimizeSum(terms(cluster.ShareOf(rows)), x, method, options);
        cluster.AssertMatches(alone with { Value = copies * alone.Value }, expected, result, x);
        Assert.Equal(alone.Method, result.Method);
        Assert.InRange(result.Iterations, alone.Iterations - 3, alone.Iterations + 3);
        return x;
    }
}
