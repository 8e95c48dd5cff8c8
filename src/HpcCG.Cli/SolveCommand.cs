using System.CommandLine;
using System.Text.Json.Nodes;
using HpcCG.Harness;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;
using HpcCG.Harness.Reports;
using HpcCG.Problems;

namespace HpcCG.Cli;

internal sealed class SolveCommand
{
    private readonly Argument<string> problemName = new("problem")
    {
        Description =
            "A name from 'list problems', or from --spec or --sif with any parameters, as in chain:stiffness=10.",
    };
    private readonly Option<int?> size = NumberOption.Count(
        "--n",
        $"The number of variables: by default {Suite.DefaultSize}, or the nearest that the problem allows."
    );
    private readonly Option<string> start = new("--start")
    {
        Description =
            "standard, probe, index, random:seed=1, a repeating pattern such as \"-1.2;1\", or a file of numbers.",
    };
    private readonly Option<string[]> methods = new("--method")
    {
        Description = "A method with any parameters, as in nmls:t=0.1, or several to compare. The default is auto.",
    };
    private readonly Option<string> lower = new("--lower")
    {
        Description = "Lower bounds, as a repeating pattern such as \"0;-inf\".",
    };
    private readonly Option<string> upper = new("--upper") { Description = "Upper bounds, likewise." };
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object for each method." };
    private readonly Option<string> output = new("--out")
    {
        Description = "Save the best point: one number on each line, or as .json, or as .png if the problem draws it.",
    };
    private readonly Option<string> trace = new("--trace")
    {
        Description = "Save f, the gradient norm and the step of each iteration as CSV.",
    };
    private readonly Option<string> plot = new("--plot")
    {
        Description = "Plot those, or the convergence of several methods, as .svg, .pdf, .tex or .csv.",
    };
    private readonly SharedOptions shared = new();

    public static Command Create()
    {
        SolveCommand solve = new();
        Command command = new("solve", "Minimise one problem.")
        {
            solve.problemName,
            solve.size,
            solve.start,
            solve.methods,
            solve.lower,
            solve.upper,
            solve.json,
            solve.output,
            solve.trace,
            solve.plot,
        };
        solve.shared.AddTo(command);
        command.SetAction(solve.Run);
        return command;
    }

    private static void PrintJson(IProblem problem, double[] x, MinimizeResult result, double seconds)
    {
        Console.WriteLine(
            new JsonObject
            {
                ["problem"] = problem.Info.Id,
                ["n"] = x.Length,
                ["method"] = result.Method,
                ["status"] = result.Status.ToString(),
                ["converged"] = result.Converged,
                ["value"] = JsonText.Finite(result.Value),
                ["violation"] = JsonText.Finite(result.Violation),
                ["multipliers"] = JsonText.Of(result.Multipliers.ToArray()),
                ["gradientNorm"] = JsonText.Finite(result.GradientNorm),
                ["iterations"] = result.Iterations,
                ["evaluations"] = result.Evaluations,
                ["gradients"] = result.GradientEvaluations,
                ["curvatures"] = result.CurvatureEvaluations,
                ["passes"] = result.Passes,
                ["restarts"] = result.Restarts,
                ["resets"] = result.Resets,
                ["preconditioned"] = result.Preconditioned,
                ["seconds"] = seconds,
                ["vectorBits"] = result.VectorBits,
                ["threads"] = result.Threads,
                ["message"] = Flags.InPlaceOfProperties(result.Message),
                ["explanation"] = result.Explanation,
                ["measures"] = JsonText.Of(Posing.MeasuresAt(problem, x)),
            }.ToJsonString()
        );
    }

    private static void PrintText(IProblem problem, double[] x, MinimizeResult result, double seconds)
    {
        Console.WriteLine(
            $"{problem.Info.Id}, n = {x.Length}, by {(result.Preconditioned ? "preconditioned " : "")}{result.Method}"
        );
        Console.WriteLine(Flags.InPlaceOfProperties(result.Message));
        Console.WriteLine(result.Explanation);
        Console.WriteLine(
            $"{result.Passes} passes in {1000 * seconds:0.###} ms, on {result.VectorBits}-bit vectors and {result.Threads} thread{(result.Threads == 1 ? "" : "s")}."
        );
        foreach ((string name, double value) in Posing.MeasuresAt(problem, x))
        {
            Console.WriteLine($"{name} = {value:G6}");
        }
    }

    private int Run(ParseResult parsed)
    {
        CheckPaths(parsed);
        Registry registry = shared.Compile(parsed).Registry;
        IProblem problem = Posing.Solvable(
            registry.Problem(parsed.GetRequiredValue(problemName), parsed.GetValue(size))
        );
        Terminal.Warn(registry.Sif?.Warnings([problem.Info.Id]) ?? []);
        Action<double[]>? savePoint = parsed.GetValue(output) is { } path ? PointFile.Writer(path, problem.Info) : null;
        Contender[] chosen = ChooseMethods(parsed, registry);
        double[] x = ProblemCommands.StartOf(problem, parsed.GetValue(start), parsed.GetValue(size));
        Outcome[] outcomes = [.. chosen.Select(one => Solve(parsed, problem, chosen.Length == 1 ? x : [.. x], one))];
        savePoint?.Invoke(x);
        SaveTraces(parsed, $"{problem.Info.Id}, n = {x.Length}", outcomes);
        return outcomes.All(outcome => outcome.Result.Converged) ? ExitCode.Done : ExitCode.NotConverged;
    }

    private void CheckPaths(ParseResult parsed)
    {
        foreach (Option<string> option in new[] { output, trace, plot })
        {
            OutputPath.CheckWritable(parsed.GetValue(option));
        }

        PointFile.RequireText(parsed.GetValue(trace) ?? "", "a trace is saved as CSV. Draw it with --plot");
        Plot.FormatOf(parsed.GetValue(plot) ?? "");
    }

    private Contender[] ChooseMethods(ParseResult parsed, Registry registry)
    {
        string[] names = [.. (parsed.GetValue(methods) ?? []).SelectMany(registry.SplitMethods)];
        if (names.Length == 0)
        {
            names = [shared.HasExpression(parsed) ? registry.OwnMethods[^1] : shared.DefaultMethod(parsed)];
        }

        Contender[] chosen = Contender.ParseAll(names, registry, shared.Settings(parsed), Terminal.Interruption());
        if (chosen.Length > 1 && (parsed.GetValue(output) ?? parsed.GetValue(trace)) is not null)
        {
            throw new InputException(
                "--out and --trace take one method. For the curves of several, give --plot a .csv file."
            );
        }

        IEnumerable<string> unused = registry.OwnMethods.Except(chosen.Select(one => one.Method.Name));
        Terminal.Warn(unused.Select(name => $"Your formula '{name}' is not used. Add --method \"{name}\" to run it."));
        return chosen;
    }

    private Outcome Solve(ParseResult parsed, IProblem problem, double[] x, Contender contender)
    {
        double[]? Bounds(Option<string> side) =>
            parsed.GetValue(side) is { } pattern ? NumberList.Bounds(pattern, x.Length) : null;
        MinimizeOptions options = contender.OptionsFor(problem, x, (Bounds(lower), Bounds(upper)));
        List<TracePoint>? points = (parsed.GetValue(trace) ?? parsed.GetValue(plot)) is null ? null : [];
        (MinimizeResult result, double seconds) = SingleSolve.Solve(problem, x, contender.Method, options, points);
        Action<IProblem, double[], MinimizeResult, double> print = parsed.GetValue(json) ? PrintJson : PrintText;
        print(problem, x, result, seconds);
        return new Outcome(contender.Label, result, points ?? []);
    }

    private void SaveTraces(ParseResult parsed, string title, Outcome[] outcomes)
    {
        if (parsed.GetValue(trace) is { } tracePath)
        {
            SingleSolve.SaveTrace(tracePath, outcomes[0].Trace);
        }

        if (parsed.GetValue(plot) is not { } plotPath)
        {
            return;
        }

        if (outcomes is [var only])
        {
            SingleSolve.PlotTrace(plotPath, $"{title}, by {only.Result.Method}", only.Trace);
        }
        else
        {
            SingleSolve.PlotConvergence(plotPath, title, outcomes.Select(outcome => (outcome.Name, outcome.Trace)));
        }
    }

    private sealed record Outcome(string Name, MinimizeResult Result, IReadOnlyList<TracePoint> Trace);
}
