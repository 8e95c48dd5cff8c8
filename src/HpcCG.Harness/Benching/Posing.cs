using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Benching;

/// <summary>What a problem's description adds to a solve of it.</summary>
internal static class Posing
{
    /// <exception cref="InputException">It says that it has constraints, and does not give them.</exception>
    public static IProblem Solvable(IProblem problem) =>
        problem.Info is { ConstraintCount: > 0 } info && !GivesConstraints(problem)
            ? throw new InputException(
                $"{info.Id} has {info.ConstraintCount} constraints, but no method Constrain that gives them."
            )
            : problem;

    /// <exception cref="InputException">It has constraints, which a benchmark's test of an answer knows nothing of.</exception>
    public static IProblem ForBenchmark(IProblem problem) =>
        HasConstraints(problem)
            ? throw new InputException(
                $"{problem.Info.Id} has constraints, and a benchmark takes only bounds. 'hpccg solve' solves it."
            )
            : problem;

    /// <summary>A SIF file says so without being compiled.</summary>
    public static bool HasConstraints(IProblem problem) =>
        problem.Info.ConstraintCount > 0 || (!WrappedProblem.IsFromSifFile(problem) && GivesConstraints(problem));

    /// <summary>The options with the problem's own bounds, on each side that they have none for.</summary>
    public static MinimizeOptions WithBounds(MinimizeOptions options, IProblem problem, int n)
    {
        double[]? Repeated(IReadOnlyList<double> pattern) => pattern.Count == 0 ? null : Start.At(pattern).Create(n);
        ProblemInfo info = Solvable(problem).Info;
        return options with
        {
            LowerBounds = options.LowerBounds ?? Repeated(info.LowerBounds),
            UpperBounds = options.UpperBounds ?? Repeated(info.UpperBounds),
        };
    }

    /// <summary>f and the norm of its gradient, taken afresh. No element counts for more than the room that its bounds leave.</summary>
    public static (double Value, double GradientNorm) Measure(IProblem problem, double[] x, MinimizeOptions options)
    {
        double[] gradient = new double[x.Length];
        double value = problem.ValueAndGradient(x, gradient);
        (double[]? lower, double[]? upper) = (options.LowerBounds, options.UpperBounds);
        IEnumerable<double> projected = gradient.Select(
            (g, i) =>
                Math.Max(
                    Math.Min(g, x[i] - lower?[i] ?? double.PositiveInfinity),
                    x[i] - upper?[i] ?? double.NegativeInfinity
                )
        );
        return (
            value,
            options.Norm == NormKind.Euclidean
                ? Math.Sqrt(projected.Sum(g => g * g))
                : projected.Aggregate(0.0, (largest, g) => Math.Max(largest, Math.Abs(g)))
        );
    }

    /// <summary>Each measure gets a copy of the point, so that none can spoil it.</summary>
    public static OrderedDictionary<string, double> MeasuresAt(IProblem problem, double[] x) =>
        new(
            problem.Info.Measures.DistinctBy(Trial.NameOf).Select(m => KeyValuePair.Create(Trial.NameOf(m), Take(m, x)))
        );

    private static bool GivesConstraints(IProblem problem) =>
        SingleSolve.ObjectiveOf(problem) is var objective
        && (
            objective is IConstrained
            || objective.GetType().GetMethod("Constrain", [typeof(ReadOnlySpan<double>), typeof(Constraints)])
                is not null
        );

    private static double Take(SolutionMeasure measure, double[] x)
    {
        try
        {
            return measure.Of([.. x]);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            throw new InputException(
                $"The measure {measure.Name} threw {exception.GetType().Name}: {exception.Message}",
                exception
            );
        }
    }
}
