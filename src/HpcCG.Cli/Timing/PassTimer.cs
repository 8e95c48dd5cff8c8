using System.Diagnostics;
using HpcCG.Harness;
using HpcCG.Harness.Timing;
using HpcCG.Problems;

namespace HpcCG.Cli.Timing;

/// <summary>Times the passes of some methods on a problem, one size at a time.</summary>
internal sealed class PassTimer(IProblem problem, (string Name, IMethod Method)[] methods, MinimizeOptions options)
{
    /// <summary>A measurement runs its solve about this often, however short the time that it is given.</summary>
    private const int RunsPerMeasurement = 8;

    private const int FewestIterations = 4;
    private const double LongestSolveSeconds = 0.3;

    /// <summary>The runtime optimises a method only once it has been busy for a while.</summary>
    private const double WarmUpSeconds = 0.4;

    /// <summary>Each size so far, with the seconds of the shortest solve worth timing, added over the methods.</summary>
    private readonly List<(int N, double Seconds)> costs = [];

    /// <summary>The least that a larger size will take. Until two sizes have shown how the cost grows, it is taken to be quadratic.</summary>
    public double ForeseeSeconds(int n)
    {
        double power = costs is [.., var before, var last]
            ? Math.Log(last.Seconds / before.Seconds, (double)last.N / before.N)
            : 2;
        return 2 * RunsPerMeasurement * costs[^1].Seconds * Math.Pow((double)n / costs[^1].N, Math.Max(power, 1));
    }

    public PassTime[] Measure(double[] start, double seconds)
    {
        costs.Add((start.Length, 0));

        // The stream, and each pass of each method.
        double each = seconds / (1 + (2 * methods.Length));
        double stream = Microbenchmark.Measure(new MemoryStreamLoop(start.Length).Run, Stopwatch.GetTimestamp, each);
        return [.. methods.Select(one => Measure(one.Name, Prepare(one.Method, start), start.Length, stream, each))];
    }

    private static PassTime Measure(string name, TimedSolve solve, int n, double stream, double seconds)
    {
        long sweeps = solve.CountSweeps();
        (int gradients, int directions) = solve.Counts;
        double gradient = Microbenchmark.Measure(() => solve.Run(), () => solve.GradientTicks, seconds) / gradients;
        double direction = Microbenchmark.Measure(() => solve.Run(), () => solve.DirectionTicks, seconds) / directions;
        return new(name, n, stream / n, gradient / n, direction / n, sweeps, solve.CountAllocatedBytes());
    }

    /// <summary>A solve of as many iterations as the time allows.</summary>
    private TimedSolve Prepare(IMethod method, double[] start)
    {
        TimedSolve brief = Begin(method, start, FewestIterations);
        double shortest = Microbenchmark.Time(() => brief.Run());
        costs[^1] = (start.Length, costs[^1].Seconds + shortest);
        double affordable = FewestIterations * LongestSolveSeconds / shortest;
        TimedSolve solve = Begin(
            method,
            start,
            (int)Math.Clamp(affordable, FewestIterations, TimedSolve.MostIterations)
        );
        for (double spent = 0; costs.Count == 1 && spent < WarmUpSeconds;)
        {
            spent += Microbenchmark.Time(() => solve.Run());
        }

        return solve;
    }

    private TimedSolve Begin(IMethod method, double[] start, int iterations)
    {
        TimedSolve solve = new(problem, start, method, options with { MaxIterations = iterations });
        MinimizeResult result = SingleSolve.Guard(problem.Info.Id, method, start.Length, solve.Run);
        return solve.Counts.Directions > 1
            ? solve
            : throw new InputException(
                $"{method.Name} ends on {problem.Info.Id} with n = {start.Length} before its third search, so there is nothing to time. Try another --start. {result.Message}"
            );
    }
}
