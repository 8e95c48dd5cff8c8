using HpcCG.Samples;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>The sample's vehicle plans its way past an obstacle in ever more steps, from a cold start on one thread.</summary>
internal static class HorizonSurvey
{
    private const double Seconds = 3;
    private const int Rounds = 3;

    public static void Run()
    {
        Console.WriteLine(
            $"{"steps",8} {"n",8} {"m",8} {"status",-10} {"f",12} {"iterations",10} {"ms",10} {"growth",7} {"MB",8} {"growth",7}"
        );
        (double Time, double Bytes) last = (double.NaN, double.NaN);
        foreach (int steps in (int[])[100, 1000, 10_000, 100_000])
        {
            (MinimizeResult result, double time, long bytes) = Enumerable
                .Range(0, Rounds)
                .Select(_ => Solve(steps))
                .MinBy(run => run.Time);
            Console.WriteLine(
                $"{steps,8} {Plan.Width * steps,8} {result.Multipliers.Count,8} {result.Status,-10} {result.Value,12:G8} {result.Iterations,10} {1e3 * time,10:F1} {time / last.Time,7:F1} {bytes / 1e6,8:F1} {bytes / last.Bytes,7:F1}"
            );
            last = (time, bytes);
        }
    }

    /// <summary>The bytes are all that the solver allocates, kept or not.</summary>
    private static (MinimizeResult Result, double Time, long Bytes) Solve(int steps)
    {
        Motion now = new(5, 0, 0, Plan.Cruise);
        Plan problem = new(now, Vehicle.Obstacles[..1], Seconds / steps);
        MinimizeOptions options = Plan.Limits(steps) with { Threads = 1 };
        double[] plan = new double[Plan.Width * steps];
        Plan.Coast(plan, now, Seconds / steps);
        GC.Collect();

        MinimizeResult result = default;
        long before = GC.GetAllocatedBytesForCurrentThread();
        double time = Timing.Time(() => result = new Solver(plan.Length, options: options).Minimize(problem, plan), 1);
        return (result, time, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
