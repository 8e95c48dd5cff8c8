using HpcCG.Benchmarks.Peers;
using HpcCG.Workloads.Vision;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Public pose graphs and bundle adjustments against Ceres. Each solver is timed until it is near the value that Ceres ends at.</summary>
internal static class VisionSurvey
{
    private const double Near = 1e-5;
    private const int Repeats = 3;

    /// <summary>The arguments name the files to run; by default all do.</summary>
    public static void Run(string[] names)
    {
        VisionProblem[] problems =
        [
            .. VisionProblem.LoadAll().Where(problem => names.Length == 0 || names.Contains(problem.Name)),
        ];
        if (problems.Length == 0)
        {
            Console.WriteLine("Skipping, as HPCCG_DATA names no data folder with such files in vision/.");
        }
        else if (!CeresPeer.TryBuild())
        {
            Console.WriteLine(
                "Skipping, as Ceres is not installed. On Debian: apt install g++ libceres-dev libopenblas0-serial"
            );
        }
        else
        {
            Race("squares", problems);
            Race("robust", [.. problems.Select(problem => problem with { IsRobust = true })]);
        }
    }

    private static void Race(string title, VisionProblem[] problems)
    {
        Console.WriteLine(
            $"\n{title,-12}{"n",7}{"Ceres, ms",11}{"iterations",12}{"auto, ms",10}{"iterations",12}{"x Ceres",9}{"to the end, ms",16}  f, by each"
        );
        double[] gains = [.. problems.Select(Compare)];
        Console.WriteLine(
            $"{$"geometric mean of the {gains.Count(double.IsFinite)} reached",-64}{gains.Where(double.IsFinite).GeometricMean(),9:F2}"
        );
    }

    private static double Compare(VisionProblem problem)
    {
        (double Value, double Seconds, int Iterations) ceres = CeresPeer.Solve(problem);
        double goal = ceres.Value * (1 + Near);
        MinimizeOptions options = problem.Options with { Threads = 1, TimeLimit = TimeSpan.FromSeconds(20) };
        (double seconds, MinimizeResult near) = Time(problem, options with { Callback = state => state.Value > goal });
        (double whole, MinimizeResult end) = Time(problem, options);
        double gain = near.Value <= goal ? ceres.Seconds / seconds : double.NaN;
        Console.WriteLine(
            $"{problem.Name,-12}{problem.Start.Length,7}{1e3 * ceres.Seconds,11:F1}{ceres.Iterations,12}{1e3 * seconds,10:F1}{near.Iterations,12}"
                + $"{gain,9:F2}{1e3 * whole,16:F1}  {ceres.Value:G9}, {end.Value:G9} ({end.Status})"
        );
        return gain;
    }

    /// <summary>Each call of Minimize orders its matrix afresh, as Ceres does.</summary>
    private static (double Seconds, MinimizeResult Result) Time(VisionProblem problem, MinimizeOptions options)
    {
        IObjective objective = problem.CreateObjective();
        MinimizeResult result = default;
        double seconds = Enumerable
            .Range(0, Repeats)
            .Min(_ => Timing.Time(() => result = Minimizer.Minimize(objective, [.. problem.Start], options), 1));
        return (seconds, result);
    }
}
