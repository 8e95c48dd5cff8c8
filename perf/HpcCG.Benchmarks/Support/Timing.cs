using System.Diagnostics;
using System.Runtime;

namespace HpcCG.Benchmarks.Support;

/// <summary>Quick timing, for surveys of hundreds of cases, where BenchmarkDotNet would take hours.</summary>
internal static class Timing
{
    private const int Rounds = 9;
    private const double SecondsPerRound = 0.004;

    /// <summary>The median seconds of each action. They take turns, so that a noisy moment slows them alike.</summary>
    public static double[] Compare(params Action[] actions)
    {
        int[] repeats =
        [
            .. actions.Select(action =>
                (int)Math.Clamp(SecondsPerRound / Math.Min(Time(action, 1), Time(action, 1)), 1, 100_000)
            ),
        ];
        double[][] rounds =
        [
            .. Enumerable
                .Range(0, Rounds)
                .Select(_ => actions.Select((action, k) => WarmTime(action, repeats[k])).ToArray()),
        ];
        return [.. actions.Select((_, k) => rounds.Select(round => round[k]).Order().ElementAt(Rounds / 2))];
    }

    /// <summary>Runs ordinary code until the JIT has optimised it.</summary>
    public static void WarmUp(Action action)
    {
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalSeconds < 0.5;)
        {
            action();
        }
    }

    /// <summary>The same where the JIT may be far behind, as after Roslyn has run in this process.</summary>
    public static void WarmUpFully(Action action)
    {
        TimeSpan before;
        do
        {
            before = JitInfo.GetCompilationTime();
            WarmUp(action);
        } while (JitInfo.GetCompilationTime() - before > TimeSpan.FromSeconds(0.1));
    }

    public static double Time(Action action, int repeats)
    {
        long start = Stopwatch.GetTimestamp();
        for (int k = 0; k < repeats; k++)
        {
            action();
        }

        return (Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency / repeats;
    }

    public static double GeometricMean(this IEnumerable<double> values) =>
        Math.Exp(values.Select(value => Math.Log(value)).DefaultIfEmpty(double.NaN).Average());

    // The action before this one has taken over the cache.
    private static double WarmTime(Action action, int repeats)
    {
        action();
        return Time(action, repeats);
    }
}
