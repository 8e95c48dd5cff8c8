using System.Diagnostics;
using HpcCG.Samples;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>The first ticks of the sample's vehicle against its later ones. Only a new process can show them, so each run takes one setting.</summary>
internal static class FirstTickSurvey
{
    public static void Run(string[] arguments)
    {
        bool warmsUp = arguments is not ["cold"];
        long began = Stopwatch.GetTimestamp();
        double[] times = [.. Vehicle.Drive(warmsUp: warmsUp).Select(tick => tick.Time.TotalMilliseconds)];
        double rest = Stopwatch.GetElapsedTime(began).TotalSeconds - (times.Sum() / 1e3);
        double[] later = [.. times[2..].Order()];
        double median = later[later.Length / 2];
        Console.WriteLine(warmsUp ? $"WarmUp took {rest:F1} s. Add 'cold' to go without." : "Without WarmUp.");
        Console.WriteLine(
            $"The first tick took {times[0]:F2} ms and the second {times[1]:F2}. Later ones: median {median:F2}, mean {later.Average():F2}, longest {later[^1]:F2}."
        );
        Console.WriteLine($"The first over the median: {times[0] / median:F2}.");
    }
}
