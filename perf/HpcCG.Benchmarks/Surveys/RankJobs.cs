using System.Diagnostics;
using System.Text.Json;
using HpcCG.Methods;
using HpcCG.Mpi;
using HpcCG.Mpi.Communication;
using HpcCG.Mpi.Native;
using HpcCG.Samples.Mpi;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>What each rank of <see cref="RankSurvey"/> runs. The data do not depend on the number of ranks.</summary>
internal static class RankJobs
{
    public const string Command = "rank-job";
    public const string Communication = "communication";

    private const int Rows = 2_000_000;
    private const int Columns = 50;
    private const int Side = 3000;

    private static readonly MinimizeOptions OneThread = new() { Threads = 1 };

    public static string[] Solves { get; } = ["rows", "strips", "strips-dk"];

    public static void Run(string job)
    {
        using MpiCommunicator communicator = new(Launcher.Detect(Environment.GetEnvironmentVariable));
        using Cluster cluster = Cluster.Start();
        string report = job switch
        {
            "rows" => Report(cluster, Logistic(cluster, Rows / 100), Logistic(cluster, Rows)),
            "strips" => Report(cluster, Denoising(cluster, Side / 10, null), Denoising(cluster, Side, null)),
            "strips-dk" => Report(
                cluster,
                Denoising(cluster, Side / 10, new DaiKou()),
                Denoising(cluster, Side, new DaiKou())
            ),
            _ => TimeMessages(communicator),
        };
        if (cluster.Rank == 0)
        {
            Console.WriteLine(report);
        }
    }

    private static string Report(Cluster cluster, Func<MinimizeResult> warmUp, Func<MinimizeResult> solve)
    {
        warmUp();
        MinimizeResult result = default;
        double seconds = Timing.Time(() => result = solve(), 1);
        using var process = Process.GetCurrentProcess();
        double megabytes = -cluster.Min(-process.PeakWorkingSet64 / 1e6);
        return JsonSerializer.Serialize(
            new RankReport(seconds, megabytes, result.Iterations, result.Passes, $"{result.Status}", result.Value)
        );
    }

    private static Func<MinimizeResult> Logistic(Cluster cluster, int rows)
    {
        const int rowsForEachSeed = 1000;
        double[] labels = new double[rows / cluster.Size];
        double[] features = new double[labels.Length * Columns];
        for (int first = 0; first < labels.Length; first += rowsForEachSeed)
        {
            Random random = new(((cluster.Rank * labels.Length) + first) / rowsForEachSeed);
            for (int row = first; row < first + rowsForEachSeed; row++)
            {
                labels[row] = row % 2 == 0 ? -1 : 1;
                foreach (ref double feature in features.AsSpan(row * Columns, Columns))
                {
                    feature = (0.1 * labels[row]) + random.NextDouble();
                }
            }
        }

        RowLoss loss = new(features, labels, ridge: 1.0 / cluster.Size);
        return () => cluster.MinimizeSum(loss, new double[Columns + 1], options: OneThread);
    }

    private static Func<MinimizeResult> Denoising(Cluster cluster, int side, IMethod? method)
    {
        var strip = Strip.Of(cluster, side, side);
        double[] noisy = new double[strip.Rows * side];
        for (int row = strip.FirstRow; row < strip.FirstRow + strip.Rows; row++)
        {
            Random random = new(row);
            for (int column = 0; column < side; column++)
            {
                double level = double.Hypot(row - (side / 2), column - (side / 2)) < side / 3 ? 0.7 : 0.3;
                noisy[((row - strip.FirstRow) * side) + column] = level + (0.3 * (random.NextDouble() - 0.5));
            }
        }

        StripVariation terms = new(noisy, side, 0.1);
        double[] u = [.. noisy];
        return () => cluster.MinimizePartitioned(terms, u, strip.Ghosts, method, OneThread);
    }

    /// <summary>The messages of the two solves. The count of calls is fixed, since both ranks must make the same ones.</summary>
    private static string TimeMessages(MpiCommunicator communicator)
    {
        Reduction reduction = default;
        double[] gradient = new double[Columns + 1];
        double[] sent = new double[2 * Side];
        double[] received = new double[2 * Side];
        Neighbour[] other = [new(1 - communicator.Rank, Side)];
        Neighbour[] readers = communicator.Rank == 1 ? other : [];
        Neighbour[] owners = communicator.Rank == 0 ? other : [];
        void Reduce() => communicator.Reduce(ref reduction);

        void IterationOfStrips()
        {
            communicator.Exchange(readers, sent, owners, received, width: 2);
            Reduce();
            communicator.Exchange(readers, sent, owners, received, width: 1);
            communicator.Exchange(owners, sent, readers, received, width: 1);
            Reduce();
        }

        return string.Join(
            Environment.NewLine,
            Microseconds("An all-reduce of a pass's sums", Reduce),
            Microseconds($"An all-reduce of {gradient.Length} numbers", () => communicator.Sum(gradient)),
            Microseconds($"All the messages of an iteration with {Side} ghosts", IterationOfStrips)
        );
    }

    private static string Microseconds(string name, Action call)
    {
        const int rounds = 21;
        double[] seconds = [.. Enumerable.Range(0, rounds).Select(_ => Timing.Time(call, 5000))];
        return $"{name} takes {1e6 * seconds.Order().ElementAt(rounds / 2):F2} microseconds.";
    }
}
