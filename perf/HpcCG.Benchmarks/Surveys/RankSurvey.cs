using System.Diagnostics;
using System.Text.Json;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Two MPI ranks against one, each on one thread. The arguments are the launcher and its options.</summary>
internal static class RankSurvey
{
    private const int Rounds = 3;

    public static void Run(string[] arguments)
    {
        string[] launcher = arguments is [] ? ["mpirun"] : arguments;
        foreach (string job in RankJobs.Solves)
        {
            Compare(launcher, job);
        }

        Console.Write(Launch(launcher, ranks: 2, RankJobs.Communication));
    }

    private static void Compare(string[] launcher, string job)
    {
        // The two sizes take turns, so that a noisy moment slows them alike.
        (RankReport One, RankReport Two)[] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(_ => (Solve(launcher, 1, job), Solve(launcher, 2, job))),
        ];
        (RankReport one, RankReport two) = rounds
            .OrderBy(round => round.One.Seconds / round.Two.Seconds)
            .ElementAt(Rounds / 2);
        Console.WriteLine(
            $"{job,-10} two ranks are {one.Seconds / two.Seconds:F2} times as fast as one, and each holds {two.Megabytes / one.Megabytes:F2} of its memory"
        );
        Console.WriteLine($"  one: {one}");
        Console.WriteLine($"  two: {two}");
    }

    private static RankReport Solve(string[] launcher, int ranks, string job) =>
        JsonSerializer.Deserialize<RankReport>(Launch(launcher, ranks, job))!;

    private static string Launch(string[] launcher, int ranks, string job)
    {
        string[] program = ["dotnet", typeof(RankSurvey).Assembly.Location, RankJobs.Command, job];
        ProcessStartInfo start = new(launcher[0], [.. launcher[1..], "-n", $"{ranks}", .. program])
        {
            RedirectStandardOutput = true,
        };

        // Open MPI gives each rank a terminal, to which .NET would write escape codes.
        start.Environment["TERM"] = "dumb";
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{launcher[0]} ended with code {process.ExitCode}. {output}");
    }
}

/// <summary>One solve. The memory is the peak of the largest rank's whole process.</summary>
internal sealed record RankReport(
    double Seconds,
    double Megabytes,
    long Iterations,
    long Passes,
    string Status,
    double Value
)
{
    public override string ToString() =>
        $"{Seconds:F2} s, {Megabytes:F0} MB, {Status} in {Iterations} iterations and {Passes} passes, f = {Value:R}";
}
