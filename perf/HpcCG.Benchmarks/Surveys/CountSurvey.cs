using HpcCG.Benchmarks.Peers;
using HpcCG.Benchmarks.Support;
using HpcCG.Harness;
using HpcCG.Methods;
using HpcCG.Samples;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Passes against the recorded counts of CG_DESCENT 6.8, and the same gain from starts and sizes that have no record.</summary>
internal static class CountSurvey
{
    private static readonly MinimizeOptions Options = new()
    {
        GradientTolerance = 1e-6,
        MaxIterations = 5000,
        Threads = 1,
    };

    public static void Run()
    {
        // Where its default memory failed, its run without memory stands in.
        string[][] rows =
        [
            .. File.ReadLines("tests/HpcCG.Tests/Data/cg-descent-counts.csv")
                .Select(line => line.Split(','))
                .Where(row => row[4] == "true")
                .GroupBy(row => (row[0], row[2]), (_, same) => same.MaxBy(row => RealData.Number(row[3]))!),
        ];
        foreach (IMethod method in new IMethod[] { new Auto(), new DaiKou() })
        {
            var runs = rows.Select(row =>
                    (Row: row, Result: Solve(row, (int)RealData.Number(row[1]), method, random: null))
                )
                .ToArray();
            Console.WriteLine(
                $"{method.Name}: solves {runs.Count(r => r.Result.Converged)} of {runs.Length}; passes are {runs.Select(r => r.Result.Passes / RealData.Number(r.Row[6])).GeometricMean():F2} "
                    + $"of CG_DESCENT's evaluations; {runs.Count(r => r.Result.Iterations > 3 * RealData.Number(r.Row[5]))} take over 3 times its iterations."
            );
        }

        foreach (int n in new[] { 300, 1200, 6000 })
        {
            var pairs = rows.Select(
                    (row, seed) =>
                        (
                            Auto: Solve(row, n, new Auto(), new Random(seed)),
                            Plain: Solve(row, n, new DaiKou(), new Random(seed))
                        )
                )
                .ToArray();
            double gain = pairs
                .Where(p => p.Auto.Converged && p.Plain.Converged)
                .Select(p => (double)p.Auto.Passes / p.Plain.Passes)
                .GeometricMean();
            Console.WriteLine(
                $"Random starts at n = {n}: auto solves {pairs.Count(p => p.Auto.Converged)} and dk {pairs.Count(p => p.Plain.Converged)}; auto takes {gain:F2} of dk's passes."
            );
        }
    }

    private static MinimizeResult Solve(string[] row, int n, IMethod method, Random? random)
    {
        IProblem problem = Catalog.Find(row[0])!;
        double[] x = Starts.Create(
            problem,
            row[2] == "probe" ? "probe" : Starts.Standard,
            problem.Info.Sizes.Nearest(n)
        );
        return Minimizer.Minimize(
            problem,
            random is null ? x : [.. x.Select(v => v + (0.6 * (random.NextDouble() - 0.5)))],
            method,
            Options
        );
    }

    /// <summary>The time of auto over that of dk, from perturbed starts.</summary>
    public static void RunPerturbed()
    {
        StoppingTest test = new();
        (string Id, double Ratio)[] ratios =
        [
            .. from problem in Catalog.All
            where problem.Info.Sizes.Most > 2
            let start = problem.Info.Start.Probe().Create(problem.Info.Sizes.Nearest(14_400))
            let ratio = Race.Time(new Ours("auto"), problem, start, test)
                / Race.Time(new Ours("dk", new DaiKou()), problem, start, test)
            where ratio is not null
            orderby ratio descending
            select (problem.Info.Id, ratio.Value),
        ];
        Console.WriteLine(
            $"On {ratios.Length} functions, auto takes {ratios.Select(r => r.Ratio).GeometricMean():F2} of the time of dk."
        );
        Console.WriteLine($"Most: {string.Join(", ", ratios.Take(12).Select(r => $"{r.Id} {r.Ratio:F2}"))}");
    }
}
