using HpcCG.Benchmarks.Support;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>One fit, written as a query and as a loop.</summary>
internal static partial class QuerySurvey
{
    public static void Run()
    {
        foreach (int rows in new[] { 100, 10_000 })
        {
            double[] t = [.. Enumerable.Range(0, rows).Select(i => 5.0 * i / rows)];
            double[] y = [.. t.Select(time => (3 * Math.Exp(-0.7 * time)) + (0.01 * Math.Sin(99 * time)))];
            Solver solver = new(2, options: new MinimizeOptions { Threads = 1 });
            Action[] solves =
            [
                () => solver.Minimize(new QueryObjective(t, y), [1, 1]),
                () => solver.Minimize(new LoopObjective(t, y), [1, 1]),
            ];
            Array.ForEach(solves, Timing.WarmUp);
            double[] times = Timing.Compare(solves);
            Console.WriteLine($"{rows} rows: the query takes {times[0] / times[1]:F2} of the time of the loop.");
        }
    }

    [Objective]
    private static double Query(double[] p, double[] t, double[] y) =>
        t.Zip(y, (time, reading) => (p[0] * Math.Exp(-p[1] * time)) - reading).Sum(residual => residual * residual);

    [Objective]
    private static double Loop(double[] p, double[] t, double[] y)
    {
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
        {
            sum += Math.Pow((p[0] * Math.Exp(-p[1] * t[i])) - y[i], 2);
        }

        return sum;
    }
}
