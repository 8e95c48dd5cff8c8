using System.Diagnostics;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness;

/// <summary>The state after one iteration.</summary>
/// <param name="Iteration">The steps taken; 0 at the start.</param>
/// <param name="Value">The objective's value.</param>
/// <param name="GradientNorm">The norm of its gradient.</param>
/// <param name="Step">The step length that led here; 0 at the start.</param>
/// <param name="Evaluations">The points evaluated so far.</param>
public readonly record struct TracePoint(
    int Iteration,
    double Value,
    double GradientNorm,
    double Step,
    int Evaluations
);

/// <summary>One timed solve, and its trace.</summary>
public static class SingleSolve
{
    private const int WarmUpSize = 2000;

    /// <summary>Solves a problem. A small solve goes first, so that the time leaves out most compilation.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="x">The start; afterwards, the best point.</param>
    /// <param name="method">The method.</param>
    /// <param name="options">The options.</param>
    /// <param name="trace">A list to add the start and each iteration to, if one is wanted.</param>
    /// <exception cref="InputException">The method refuses the size, the options or the constraints, or the objective throws.</exception>
    public static (MinimizeResult Result, double Seconds) Solve(
        IProblem problem,
        double[] x,
        IMethod method,
        MinimizeOptions options,
        ICollection<TracePoint>? trace = null
    )
    {
        options = Posing.WithBounds(options, problem, x.Length);
        IObjective objective = ObjectiveOf(problem);
        if (method is not Methods.Auto && Posing.HasConstraints(problem))
        {
            throw new InputException(
                $"{problem.Info.Id} has constraints, which {method.Name} cannot honour. Use auto."
            );
        }

        Solver solver = CreateSolver(
            x.Length,
            method,
            trace is null ? options : options with { Callback = state => Record(trace, state) }
        );
        return Guard(problem.Info.Id, method, x.Length, Run);

        (MinimizeResult, double) Run()
        {
            if (Catalog.All.Contains(problem) || WrappedProblem.IsFromSifFile(problem))
            {
                int size = problem.Info.Sizes.Nearest(Math.Min(x.Length, WarmUpSize));
                MinimizeOptions brief = options with
                {
                    MaxIterations = Math.Min(30, options.MaxIterations),
                    LowerBounds = options.LowerBounds?[..size],
                    UpperBounds = options.UpperBounds?[..size],
                };
                Minimizer.Minimize(objective, [.. x.Take(size)], method, brief);
            }

            if (
                trace is not null
                && Minimizer.Minimize(objective, [.. x], options with { MaxIterations = 0 }) is var start
            )
            {
                trace.Add(new TracePoint(0, start.Value, start.GradientNorm, 0, 1));
            }

            long began = Stopwatch.GetTimestamp();
            return (solver.Minimize(objective, x), Stopwatch.GetElapsedTime(began).TotalSeconds);
        }
    }

    /// <summary>Saves a trace as CSV, with the columns iteration, value, gradient_norm, step and evaluations.</summary>
    public static void SaveTrace(string path, IEnumerable<TracePoint> trace) =>
        File.WriteAllLines(
            path,
            trace
                .Select(p =>
                    Invariant(
                        $"{p.Iteration},{Numbers.Format(p.Value)},{Numbers.Format(p.GradientNorm)},{Numbers.Format(p.Step)},{p.Evaluations}"
                    )
                )
                .Prepend("iteration,value,gradient_norm,step,evaluations")
        );

    /// <summary>Plots a trace, in a format that <see cref="Plot.Save"/> knows.</summary>
    public static void PlotTrace(string path, string title, IReadOnlyList<TracePoint> trace)
    {
        double least = trace.Min(p => p.Value);
        Curve Of(string name, Func<TracePoint, double> y) =>
            new(name, [.. trace.Select(p => ((double)p.Iteration, y(p)))]);
        Curve[] curves =
        [
            Of("f above its least", p => p.Value - least),
            Of("gradient norm", p => p.GradientNorm),
            Of("step length", p => p.Step),
        ];
        new Plot(title, "iteration", "size of each quantity", curves) { IsLogY = true }.Save(path);
    }

    /// <summary>Plots the gradient norms of several methods against their evaluations.</summary>
    public static void PlotConvergence(
        string path,
        string title,
        IEnumerable<(string Method, IReadOnlyList<TracePoint> Trace)> traces
    )
    {
        Curve[] curves =
        [
            .. traces.Select(run => new Curve(
                run.Method,
                [.. run.Trace.Select(p => ((double)p.Evaluations, p.GradientNorm))]
            )),
        ];
        new Plot(title, "evaluations", "gradient norm", curves) { IsLogY = true }.Save(path);
    }

    internal static IObjective ObjectiveOf(IProblem problem) => (problem as WrappedProblem)?.Objective ?? problem;

    /// <summary>Turns whatever the user's code throws into a message.</summary>
    internal static T Guard<T>(string problem, IMethod method, int n, Func<T> solve)
    {
        try
        {
            return solve();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            throw new InputException(
                $"{problem} or {method.Name} threw {exception.GetType().Name} with n = {n}: {exception.Message}",
                exception
            );
        }
    }

    internal static Solver CreateSolver(int n, IMethod method, MinimizeOptions options)
    {
        try
        {
            return new Solver(n, method, options);
        }
        catch (ArgumentException exception)
        {
            throw new InputException(NamedFactory.Plain(exception), exception);
        }
    }

    private static bool Record(ICollection<TracePoint> trace, IterationState state)
    {
        trace.Add(
            new TracePoint(state.Iteration, state.Value, state.GradientNorm, state.StepLength, state.Evaluations)
        );
        return true;
    }
}
