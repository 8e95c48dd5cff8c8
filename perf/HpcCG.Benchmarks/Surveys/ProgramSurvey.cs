using HpcCG.Benchmarks.Peers;
using HpcCG.Benchmarks.Programs;
using HpcCG.Methods;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>What a gradient costs on programs with scratch arrays and state, in evaluations of the user's own method.</summary>
internal static class ProgramSurvey
{
    private const double Tolerance = 1e-6;

    /// <summary>The nine, and JAX on the same data.</summary>
    public static void Run() => Report(Case.Nine, JaxPeer.Find());

    public static void RunNeighbours()
    {
        Report(Case.FirstDozen, jax: null);
        Report(Case.SecondDozen, jax: null);
        Report(Case.ThirdDozen, jax: null);
        Report(Case.FourthDozen, jax: null);
    }

    public static void RunSpellings()
    {
        Random random = new(2);
        double[] series = random.Normals(10_000);
        double[,] matrix = random.Grid(300, 200);
        (string Name, IObjective Spelling, IObjective Twin, int N)[] pairs =
        [
            ("a copy of x, or x itself", new CopiedGrid(128), new IndexedGrid(128), 128 * 128),
            (
                "one array of residuals, or two",
                new WovenResiduals(series, series, series),
                new TwoResiduals(series, series, series),
                4
            ),
            ("a lag of 12, or of 4", new YearlyLag(series), new QuarterlyLag(series), 2),
            ("rows outside, or columns", new RowsOutside(matrix, series), new ColumnsOutside(matrix, series), 200),
        ];
        foreach ((string name, IObjective spelling, IObjective twin, int n) in pairs)
        {
            double[] x = random.Normals(n, 0.3);
            double[] t = Timing.Compare(Gradient(new(spelling, x)), Gradient(new(twin, x)));
            Console.WriteLine($"{name,-32}{t[0] * 1e6,8:F1} us{t[1] * 1e6,8:F1} us{t[0] / t[1],7:F2} times");
        }

        int[] Items() => [.. Enumerable.Range(0, 5000).Select(_ => random.Next(200))];
        Report(
            [("scores", () => new(new Ranking(random.Rows(200, 400), Items(), Items()), random.Normals(400, 0.3)))],
            jax: null
        );
    }

    private static void Report((string Name, Func<Case> Make)[] cases, JaxPeer? jax)
    {
        Console.WriteLine(
            $"\n{"",-12}{"n",7}{"value, us",11}{"one call",10}{"in a solve",12}{"KB",8}{(jax is null ? "" : $"{"JAX",8}{"x JAX",8}")}"
        );
        double[][] rows = [.. cases.Select(one => Measure(one.Name, one.Make(), jax))];
        double Mean(int column) => rows.Select(row => row[column]).GeometricMean();
        Console.WriteLine(
            $"{"geometric mean",-30}{Mean(0),10:F2}{Mean(1),12:F2}{(jax is null ? "" : $"{Mean(2),16:F2}{Mean(2) / Mean(1),8:F1}")}"
        );
    }

    /// <summary>A call by itself does the work on data alone each time, which a solve does once, as JAX does when it compiles.</summary>
    private static double[] Measure(string name, Case one, JaxPeer? jax)
    {
        Action call = Gradient(one);
        PassRig solve = new(one.Objective, one.Start, new HestenesStiefel(), wantsCurvature: false);
        Timing.WarmUp(() => one.Objective.Value(one.Start));
        double[] t = Timing.Compare(() => one.Objective.Value(one.Start), call, () => solve.GradientPass());
        double[] costs = [t[1] / t[0], t[2] / t[0], (jax?.Time(name, one) ?? double.NaN) / t[0]];
        string race = jax is null ? "" : $"{costs[2],8:F2}{costs[2] / costs[1],8:F1}";
        Console.WriteLine(
            $"{name,-12}{one.Start.Length,7}{t[0] * 1e6,11:F0}{costs[0],10:F2}{costs[1],12:F2}{solve.Bytes / 1024,8}{race}"
        );
        return costs;
    }

    private static Action Gradient(Case one)
    {
        double[] gradient = new double[one.Start.Length];
        return one.GradientError() < Tolerance
            ? () => one.Objective.ValueAndGradient(one.Start, gradient)
            : throw new InvalidOperationException($"The gradient of {one.Objective.GetType().Name} is wrong.");
    }
}
