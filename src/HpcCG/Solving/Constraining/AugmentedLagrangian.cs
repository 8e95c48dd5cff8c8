using HpcCG.Constrained;
using HpcCG.LinearAlgebra;
using HpcCG.Results;
using HpcCG.Vectors;

namespace HpcCG.Solving;

/// <summary>
/// The method for where no factor fits (Birgin and Martínez, 2014). Each iteration minimises f plus a shifted penalty within the bounds,
/// by the default method, and then moves the multipliers. It needs only gradients, and so is less accurate.
/// </summary>
internal sealed unsafe class AugmentedLagrangian(MatrixResources resources) : IConstrainedMethod, IObjective
{
    /// <summary>The scaled violation that counts as none.</summary>
    private const double Feasible = 1e-9;

    /// <summary>The share of its terms that is left of the Lagrangian's gradient at an answer.</summary>
    private const double Stationary = 1e-8;

    /// <summary>The penalty grows unless an iteration leaves at most this share of the violation.</summary>
    private const double Gain = 0.25;

    private const double FirstPenalty = 10;

    /// <summary>With more, the penalty hides f in its rounding.</summary>
    private const double GreatestPenalty = 1e13;

    private const int Probes = 4;

    private readonly VectorPool memory = new(resources);
    private Functions functions = null!;
    private Solver? inner;
    private MinimizeOptions? innerFor;
    private double* multipliers;
    private double* shifted;
    private double* weights;
    private double* values;
    private double* gradient;
    private double* x;
    private double value;
    private double penalty;
    private double firstSlope;
    private double slopeTerms;
    private double error;
    private int stalls;

    public string Name => "augmented-lagrangian";

    public Reason Reason => Reason.NoFactor;

    public Answer Latest { get; } = new(resources);

    public bool HasMoved { get; private set; }

    public double StepLength => 1;

    private int Length => functions.Variables;

    /// <param name="source">The problem.</param>
    /// <param name="start">A point within the bounds, at which it is finite.</param>
    public void Start(Functions source, double* start)
    {
        functions = source;
        memory.Reclaim();
        multipliers = memory.TakeCleared<double>(functions.Rows);
        weights = memory.TakeCleared<double>(functions.Rows);
        shifted = memory.Take(functions.Rows);
        values = memory.Take(functions.Rows);
        gradient = memory.Take(Length);
        x = memory.Take(Length);
        Latest.Begin(Length, functions.Rows);
        Elements.Copy(start, x, Length);
        FindWeights();
        (penalty, error, stalls) = (FirstPenalty * firstSlope, double.PositiveInfinity, 0);
        if (inner?.Dimension != Length || !ReferenceEquals(innerFor, functions.Options) || innerFor.HasMovingBounds)
        {
            (inner, innerFor) = (new Solver(Length, method: null, InnerOptions()), functions.Options);
        }
    }

    public Verdict Iterate()
    {
        HasMoved = false;
        MinimizeResult result = inner!.Minimize(this, new Span<double>(x, Length));
        double norm = Evaluate(x, gradient) is var merit && double.IsFinite(merit) ? ProjectedNorm() : double.NaN;
        if (double.IsNaN(norm))
        {
            return new(functions.MustStop() ? functions.Stop : MinimizeStatus.LineSearchFailed);
        }

        double last = error;
        Report(norm);
        bool isStationary = norm <= (functions.Options.GradientTolerance ?? 100 * Stationary * slopeTerms);
        stalls = error <= Feasible || result.Status == MinimizeStatus.Unbounded ? stalls + 1 : 0;
        penalty *= error > Feasible && error > Gain * last ? 10 : 1;
        return error <= Feasible && isStationary ? new(MinimizeStatus.Converged)
            : result.Status == MinimizeStatus.Unbounded && Latest.Standing.IsFeasible ? new(MinimizeStatus.Unbounded)
            : stalls > Probes ? new(MinimizeStatus.LineSearchFailed)
            : penalty < GreatestPenalty * firstSlope ? default
            : new(error > 1e3 * Feasible ? MinimizeStatus.Infeasible : MinimizeStatus.LineSearchFailed);
    }

    double IObjective.Value(ReadOnlySpan<double> point) =>
        ((IObjective)this).ValueAndGradient(point, new(gradient, Length));

    double IObjective.ValueAndGradient(ReadOnlySpan<double> point, Span<double> slopes)
    {
        fixed (double* at = point)
        fixed (double* target = slopes)
        {
            return Evaluate(at, target);
        }
    }

    private MinimizeOptions InnerOptions() =>
        new()
        {
            LowerBounds = functions.Options.HasBounds
                ? [.. Enumerable.Range(0, Length).Select(functions.LowerBound)]
                : null,
            UpperBounds = functions.Options.HasBounds
                ? [.. Enumerable.Range(0, Length).Select(functions.UpperBound)]
                : null,
            GradientTolerance = 0,
            Threads = 1,
            Callback = state => !functions.MustStop() && state.GradientNorm > InnerTolerance,
        };

    /// <summary>There is no use in a minimum that is more accurate than the multipliers.</summary>
    private double InnerTolerance =>
        Math.Max(
            functions.Options.GradientTolerance ?? Stationary * slopeTerms,
            Math.Min(0.1 * error, 0.01) * slopeTerms
        );

    /// <summary>A constraint is weighed by how fast it changes along a few directions with no symmetry.</summary>
    private void FindWeights()
    {
        double* moved = Latest.X;
        value = functions.TryCountEvaluation() ? functions.Evaluate(x, 1, null, gradient, shifted) : double.NaN;
        firstSlope = slopeTerms = Elements.Largest(gradient, Length) is > 0 and var slope ? slope : 1;
        double step = 1e-6 * (1 + Elements.Largest(x, Length));
        for (int round = 0; round < Probes && functions.TryCountEvaluation(); round++)
        {
            for (int j = 0; j < Length; j++)
            {
                moved[j] = Math.Clamp(
                    x[j] + (step * Jitter.At(j, round)),
                    functions.LowerBound(j),
                    functions.UpperBound(j)
                );
            }

            functions.Evaluate(moved, 1, null, gradient, values);
            for (int k = 0; k < functions.Rows; k++)
            {
                weights[k] = Elements.Larger(weights[k], Math.Abs(values[k] - shifted[k]) / step);
            }
        }

        for (int k = 0; k < functions.Rows; k++)
        {
            double size = Math.Max(weights[k], 0.01 * Math.Abs(shifted[k]));
            weights[k] = size is > 1e-14 and < double.PositiveInfinity ? 1 / size : 1;
        }
    }

    /// <summary>The penalised function. It leaves f, the constraints, and the multipliers that its gradient has.</summary>
    private double Evaluate(double* at, double* slopes)
    {
        if (!functions.TryCountEvaluation())
        {
            return double.NaN;
        }

        double sum = value = functions.Evaluate(at, weight: 1, multipliers: null, slopes, values);
        slopeTerms = Math.Max(Elements.Largest(slopes, Length), 1e-4 * Math.Min(firstSlope, 1));
        for (int k = 0; k < functions.Rows; k++)
        {
            double stiffness = penalty * weights[k] * weights[k];
            double pull = multipliers[k] + (stiffness * values[k]);
            bool isSlack = (int)functions.Senses[k] * pull > 0;
            shifted[k] = isSlack ? 0 : pull;
            sum += isSlack
                ? -multipliers[k] * multipliers[k] / (2 * stiffness)
                : values[k] * (multipliers[k] + pull) / 2;
        }

        functions.Evaluate(at, weight: 1, shifted, slopes, values);
        return sum;
    }

    private double ProjectedNorm()
    {
        ProjectedGradient projected = default;
        for (int j = 0; j < Length; j++)
        {
            double room = gradient[j] > 0 ? x[j] - functions.LowerBound(j) : functions.UpperBound(j) - x[j];
            projected.Add(gradient[j], room);
        }

        return projected.Norm(functions.Options.Norm);
    }

    /// <summary>Moves the multipliers. A constraint that has one is in error unless it holds with equality.</summary>
    private void Report(double norm)
    {
        double total = error = 0;
        double size = Math.Max(1e-3, Math.Min(1, Elements.Largest(x, Length)));
        for (int k = 0; k < functions.Rows; k++)
        {
            double violation = Constraints.ViolationOf(values[k], functions.Senses[k]);
            total += violation;
            error = Math.Max(error, (shifted[k] == 0 ? violation : Math.Abs(values[k])) * weights[k] / size);
            Latest.Multipliers[k] = 0 - (multipliers[k] = shifted[k]);
        }

        Elements.Copy(x, Latest.X, Length);
        Latest.Standing = new(value, total, IsFeasible: error <= Feasible || total == 0, norm);
        HasMoved = true;
    }
}
