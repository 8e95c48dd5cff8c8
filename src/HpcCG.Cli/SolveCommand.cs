using System.CommandLine;
using System.Text.Json.Nodes;
using HpcCG.Harness;
using HpcCG.Problems;

namespace HpcCG.Cli;

internal sealed class SolveCommand
{
    private readonly Argument<string> problemName = new("problem")
    {
        Description = "A name from 'list problems', or an objective in --spec.",
    };
    private readonly Option<int?> size = new("--n")
    {
        Description =
            $"The number of variables: by default {Suite.DefaultSize}, or the nearest that the problem allows.",
    };
    private readonly Option<string> start = new("--start")
    {
        Description = "standard, probe, index, a repeating pattern such as \"-1.2;1\", or a file of numbers.",
    };
    private readonly Option<string> method = new("--method")
    {
        Description = "A method with any parameters, as in nmls:t=0.1. The default is auto.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };
    private readonly Option<string> output = new("--out")
    {
        Description = "Save the best point, one number on each line.",
    };
    private readonly Option<string> trace = new("--trace")
    {
        Description = "Save f, the gradient norm and the step of each iteration as CSV.",
    };
    private readonly Option<string> plot = new("--plot") { Description = "Plot those as SVG." };
    private readonly SharedOptions shared = new();

    public static Command Create()
    {
        SolveCommand solve = new();
        Command command = new("solve", "Minimise one problem.")
        {
            solve.problemName,
            solve.size,
            solve.start,
            solve.method,
            solve.json,
            solve.output,
            solve.trace,
            solve.plot,
        };
        solve.shared.AddTo(command);
        command.SetAction(solve.Run);
        return command;
    }

    private static void PrintJson(IProblem problem, int n, MinimizeResult result, double seconds)
    {
        // JSON has no NaN.
        static double? Finite(double value) => double.IsFinite(value) ? value : null;
        Console.WriteLine(
            new JsonObject
            {
                ["problem"] = problem.Info.Id,
                ["n"] = n,
                ["method"] = result.Method,
                ["status"] = result.Status.ToString(),
                ["converged"] = result.Converged,
                ["value"] = Finite(result.Value),
                ["gradientNorm"] = Finite(result.GradientNorm),
                ["iterations"] = result.Iterations,
                ["evaluations"] = result.Evaluations,
                ["passes"] = result.Passes,
                ["restarts"] = result.Restarts,
                ["resets"] = result.Resets,
                ["preconditioned"] = result.Preconditioned,
                ["seconds"] = seconds,
                ["vectorBits"] = result.VectorBits,
                ["threads"] = result.Threads,
                ["message"] = result.Message,
            }.ToJsonString()
        );
    }

    private static void PrintText(IProblem problem, int n, MinimizeResult result, double seconds)
    {
        Console.WriteLine(
            $"{problem.Info.Id}, n = {n}, by {(result.Preconditioned ? "preconditioned " : "")}{result.Method}"
        );
        Console.WriteLine(result.Message);
        Console.WriteLine(
            $"{result.Passes} passes in {1000 * seconds:0.###} ms, on {result.VectorBits}-bit vectors and {result.Threads} thread{(result.Threads == 1 ? "" : "s")}."
        );
    }

    // Before the solve, so that a long one is not lost to a mistyped path.
    private static void CheckWritable(string? path)
    {
        if (
            path is not null
            && (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        )
        {
            throw new InputException(
                $"Cannot write '{path}': {(Directory.Exists(path) ? "it is a folder" : "its folder does not exist")}."
            );
        }
    }

    private int Run(ParseResult parsed)
    {
        foreach (var option in new[] { output, trace, plot })
        {
            CheckWritable(parsed.GetValue(option));
        }

        Registry registry = shared.Compile(parsed).Registry;
        IProblem problem = registry.Problem(parsed.GetRequiredValue(problemName));
        IMethod chosen = registry.Method(
            parsed.GetValue(method) ?? (shared.HasExpression(parsed) ? registry.OwnMethods[^1] : "auto")
        );
        MinimizeOptions options = shared.Settings(parsed).ToOptions(registry) with
        {
            CancellationToken = Terminal.Interruption(),
        };
        double[] x = Starts.Create(problem, parsed.GetValue(start) ?? Starts.Standard, parsed.GetValue(size));
        List<TracePoint>? points = (parsed.GetValue(trace) ?? parsed.GetValue(plot)) is null ? null : [];
        (MinimizeResult result, double seconds) = SingleSolve.Solve(problem, x, chosen, options, points);
        (parsed.GetValue(json) ? PrintJson : (Action<IProblem, int, MinimizeResult, double>)PrintText)(
            problem,
            x.Length,
            result,
            seconds
        );
        Save(parsed, $"{problem.Info.Id}, n = {x.Length}, by {result.Method}", x, points ?? []);
        return result.Converged ? ExitCode.Done : ExitCode.NotConverged;
    }

    private void Save(ParseResult parsed, string title, double[] x, List<TracePoint> points)
    {
        if (parsed.GetValue(output) is { } pointPath)
        {
            Starts.WriteFile(pointPath, x);
        }

        if (parsed.GetValue(trace) is { } tracePath)
        {
            SingleSolve.SaveTrace(tracePath, points);
        }

        if (parsed.GetValue(plot) is { } plotPath)
        {
            SingleSolve.PlotTrace(plotPath, title, points);
        }
    }
}
