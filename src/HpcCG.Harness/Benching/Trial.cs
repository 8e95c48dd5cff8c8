using System.Diagnostics;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Benching;

/// <summary>A finished run. One that threw has no settings and no point.</summary>
internal sealed record Outcome(RunResult Result, UsedSettings? Used = null, double[]? Point = null);

/// <summary>Runs one method on one case, times it, and judges the point that it returns.</summary>
/// <param name="which">The case.</param>
/// <param name="problem">Its problem.</param>
/// <param name="contender">The method.</param>
/// <param name="givenStart">The start, if it is from a file.</param>
internal sealed class Trial(BenchCase which, IProblem problem, Contender contender, double[]? givenStart)
{
    private const double SecondsToFill = 0.01;
    private const double SecondsThatDwarfCompilation = 2;
    private const int MostRepeats = 200;

    public BenchCase Case => which;

    public IProblem Problem => problem;

    public string Label => contender.Label;

    /// <summary>As the heading of a column will give it back.</summary>
    public static string NameOf(SolutionMeasure measure) => measure.Name.ReplaceLineEndings(" ").Trim();

    /// <summary>Null if it was cancelled.</summary>
    public Outcome? Run(double warmUpSeconds)
    {
        try
        {
            double[] start = givenStart ?? Starts.Resolve(which.Start, problem.Info).Create(which.N!.Value);
            double[] x = new double[start.Length];
            MinimizeOptions options = contender.OptionsFor(problem, start);

            // A few iterations compile the kernels and touch the memory, in case the run is too long to repeat.
            Solver brief = new(
                x.Length,
                contender.Method,
                options with
                {
                    MaxIterations = Math.Min(options.MaxIterations, 20),
                }
            );
            Repeat(brief, start, x, warmUpSeconds, int.MaxValue);
            Solver solver = new(x.Length, contender.Method, options);
            (MinimizeResult result, double seconds) = Repeat(solver, start, x, SecondsToFill, MostRepeats);
            return result.Status == MinimizeStatus.Cancelled
                ? null
                : new Outcome(
                    Judge(result, x, options) with
                    {
                        Seconds = seconds,
                    },
                    UsedSettings.Of(Label, contender.Method, solver),
                    x
                );
        }
        catch (Exception exception)
        {
            // The user's own code may throw anything, and the other runs must go on.
            return new Outcome(
                new RunResult(which, Label, "Error", Converged: false) { Note = NamedFactory.Plain(exception) }
            );
        }
    }

    private (MinimizeResult Result, double Seconds) Repeat(
        Solver solver,
        double[] start,
        double[] x,
        double secondsToFill,
        int mostRepeats
    )
    {
        IObjective objective = SingleSolve.ObjectiveOf(problem);
        double fastest = double.PositiveInfinity;
        double total = 0;
        for (int repeats = 1; ; repeats++)
        {
            start.CopyTo(x, 0);
            long began = Stopwatch.GetTimestamp();
            MinimizeResult result = solver.Minimize(objective, x);
            double seconds = (Stopwatch.GetTimestamp() - began) / (double)Stopwatch.Frequency;
            fastest = Math.Min(fastest, seconds);
            total = total + seconds;
            bool isEnough =
                repeats == 1
                    ? secondsToFill == 0 || seconds > SecondsThatDwarfCompilation
                    : total >= secondsToFill || repeats >= mostRepeats;
            if (isEnough || result.Status is MinimizeStatus.Cancelled or MinimizeStatus.TimeLimit)
            {
                return (result, fastest);
            }
        }
    }

    private RunResult Judge(MinimizeResult result, double[] x, MinimizeOptions options)
    {
        (double value, double norm) = Posing.Measure(problem, x, options);
        return new RunResult(
            which,
            Label,
            result.Status.ToString(),
            double.IsFinite(value) && norm <= options.GradientTolerance
        )
        {
            Iterations = result.Iterations,
            Evaluations = result.Evaluations,
            Gradients = result.GradientEvaluations,
            Curvatures = result.CurvatureEvaluations,
            Passes = result.Passes,
            Value = value,
            GradientNorm = norm,
            Restarts = result.Restarts + result.Resets,
            Resets = result.Resets,
            Measures = Posing.MeasuresAt(problem, x),
        };
    }
}
