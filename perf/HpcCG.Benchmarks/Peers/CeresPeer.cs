using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using HpcCG.Samples;
using HpcCG.Workloads.Vision;

namespace HpcCG.Benchmarks.Peers;

/// <summary>Ceres Solver, by a small program that is compiled against the system's copy.</summary>
internal static class CeresPeer
{
    private static readonly string Source = Path.Combine(AppContext.BaseDirectory, "Peers", "ceres.cc");
    private static readonly string Program = Path.ChangeExtension(Source, null);

    /// <summary>False where there is no compiler, or no Ceres.</summary>
    public static bool TryBuild()
    {
        if (File.GetLastWriteTimeUtc(Program) > File.GetLastWriteTimeUtc(Source))
        {
            return true;
        }

        string[] arguments =
        [
            "-O3",
            "-DNDEBUG",
            "-std=c++17",
            "-I/usr/include/eigen3",
            Source,
            "-o",
            Program,
            "-lceres",
            "-lglog",
        ];
        try
        {
            using Process compiler = Process.Start("g++", arguments);
            compiler.WaitForExit();
            return compiler.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    public static (double Value, double Seconds, int Iterations) Solve(VisionProblem problem)
    {
        double[] numbers =
        [
            problem.IsRobust ? 1 : 0,
            (int)problem.Kind,
            problem.Cameras,
            problem.Start.Length,
            problem.Rows.Length,
            problem.Rows[0].Length,
            .. problem.Start,
            .. problem.Rows.SelectMany(row => row),
        ];
        ProcessStartInfo start = new(Program) { RedirectStandardInput = true, RedirectStandardOutput = true };
        start.Environment["OMP_THREAD_LIMIT"] = "1";
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using Process peer = Process.Start(start)!;
        peer.StandardInput.WriteLine(
            string.Join(' ', numbers.Select(number => number.ToString("R", CultureInfo.InvariantCulture)))
        );
        peer.StandardInput.Close();
        double[] answer = Array.ConvertAll(peer.StandardOutput.ReadLine()!.Split(' '), RealData.Number);
        return (answer[0], answer[1], (int)answer[2]);
    }
}
