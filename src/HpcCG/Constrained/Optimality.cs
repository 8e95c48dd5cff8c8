using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>By what shares a point misses the optimality conditions.</summary>
/// <param name="Primal">The violation, as a share of a constraint's terms.</param>
/// <param name="Dual">The Lagrangian's slope, as a share of its terms and of what curvature would add to them.</param>
/// <param name="Imbalance">The same without that curvature, which multipliers that grow without limit make as large as they like.</param>
internal readonly record struct Errors(double Primal, double Dual, double Imbalance = 0)
{
    public bool AreBalanced => Imbalance <= 1e-6;

    /// <summary>Some thousands of roundings. Newton's method mostly steps from well above this to well below it.</summary>
    public bool AreTight => Primal <= 1e-11 && Dual <= 1e-10;

    /// <summary>Enough for an answer, once it is seen that no further step does better.</summary>
    public bool AreAcceptable => IsFeasible && Dual <= 1e-6;

    public bool IsFeasible => Primal <= 1e-9;

    /// <summary>Too little to call a problem infeasible by.</summary>
    public bool IsNearlyFeasible => Primal <= 1e-7;
}

/// <summary>
/// Measures how far a point is from the optimality conditions, whatever its units: each residual is taken as a share of
/// the terms that make it up. A constraint or a bound that is not met with equality gets no multiplier.
/// </summary>
internal sealed unsafe class Optimality(MatrixResources resources, ScaledProblem problem)
{
    /// <summary>A constraint or a bound is met with equality within this share of its terms.</summary>
    private const double Touching = 1e-8;

    /// <summary>The share of f by which a multiplier times its gap may still change it.</summary>
    private const double Idle = 1e-12;

    /// <summary>Where all the terms vanish, this share of their usual size stands for them.</summary>
    private const double Floor = 1e-4;

    /// <summary>However large its terms, a constraint counts as no larger than this in the user's units, if rounding allows.</summary>
    private const double LargestRow = 1e3;

    private readonly VectorPool memory = new(resources);
    private double* largestSeen;
    private double* sizes;
    private double* terms;
    private double idleProduct;
    private double* curvatures;

    /// <summary>The multipliers that the last measure allowed.</summary>
    public double* Y { get; private set; }

    /// <summary>The gradient of the Lagrangian with them.</summary>
    public double* Gradient { get; private set; }

    public void Begin()
    {
        memory.Reclaim();
        largestSeen = memory.TakeCleared<double>(problem.Variables);
        sizes = memory.Take(problem.Variables);
        terms = memory.Take(problem.Variables);
        curvatures = memory.Take(problem.Variables);
        Gradient = memory.Take(problem.Variables);
        Y = memory.Take(problem.Rows);
    }

    /// <summary>The sizes that the variables have had are the only sign of their units.</summary>
    public void Observe(Point point)
    {
        for (int j = 0; j < problem.Variables; j++)
        {
            largestSeen[j] = Elements.Larger(largestSeen[j], Math.Abs(point.X[j]));
        }
    }

    /// <param name="point">The problem's matrix must be that of this point.</param>
    /// <param name="multipliers">Others than the point's own, or null.</param>
    public Errors Measure(Point point, double* multipliers = null) => Measure(point, multipliers, idleProduct: 0);

    /// <summary>The same, but a multiplier also counts if its product with its gap would not show in f. Such errors are never tight.</summary>
    public Errors MeasureLoosely(Point point)
    {
        Errors errors = Measure(
            point,
            multipliers: null,
            Idle * (double.MinNative(1, problem.Scales.Objective) + Math.Abs(point.F))
        );
        return errors with { Dual = Math.Max(errors.Dual, Idle * 1e3) };
    }

    private Errors Measure(Point point, double* multipliers, double idleProduct)
    {
        this.idleProduct = idleProduct;
        Observe(point);
        double least = Floor * Elements.Largest(largestSeen, problem.Variables);
        for (int j = 0; j < problem.Variables; j++)
        {
            sizes[j] =
                Math.Abs(point.X[j]) + (10 * Floor * double.MinNative(1, Elements.Larger(largestSeen[j], least)));
            terms[j] = Math.Abs(Gradient[j] = point.G[j]);
            curvatures[j] = 0;
        }

        double primal = MeasureRows(point, multipliers is null ? point.Y : multipliers);
        AddCurvatureTerms();
        (double dual, double imbalance) = MeasureGradient(point, least > 0 ? least : 1);

        // A tolerance that is met counts as no error, and one that is not as an acceptable one at best.
        return problem.HasBadSlope ? new(primal, double.PositiveInfinity)
            : problem.Functions.Options.GradientTolerance is not { } tolerance ? new(primal, dual, imbalance)
            : problem.ProjectedNorm(point, Gradient) <= tolerance ? new(primal, 0)
            : new(primal, Math.Max(dual, 1e-9), imbalance);
    }

    [MethodImpl(AggressiveOptimization)]
    private double MeasureRows(Point point, double* multipliers)
    {
        int* starts = problem.Pattern.Starts + problem.Variables;
        int* columns = problem.Pattern.Columns;
        double* matrix = problem.Matrix;
        double error = 0;
        for (int k = 0; k < problem.Rows; k++)
        {
            double size = Floor;
            for (int entry = starts[k]; entry < starts[k + 1]; entry++)
            {
                size += Math.Abs(matrix[entry]) * sizes[columns[entry]];
            }

            bool isInequality = problem.IsInequality(k);
            double counted = double.MinNative(
                size,
                Elements.Larger(LargestRow * Math.Abs(problem.Scales.Rows[k]), Floor * size)
            );
            error = Elements.Larger(error, (isInequality ? -point.C[k] : Math.Abs(point.C[k])) / counted);
            bool isIdle = multipliers[k] > 0 || !Touches(point.C[k], counted, multipliers[k]);
            double y = Y[k] = isInequality && isIdle ? 0 : multipliers[k];
            for (int entry = starts[k]; entry < starts[k + 1] && y != 0; entry++)
            {
                Gradient[columns[entry]] += matrix[entry] * y;
                terms[columns[entry]] += Math.Abs(matrix[entry] * y);
            }
        }

        return error;
    }

    /// <summary>What each slope would change by if every variable changed by its own size.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddCurvatureTerms()
    {
        int* starts = problem.Pattern.Starts;
        int* columns = problem.Pattern.Columns;
        for (int row = 0; row < problem.Variables; row++)
        {
            double sum = 0;
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                double magnitude = Math.Abs(problem.Matrix[entry]);
                sum += magnitude * sizes[columns[entry]];
                curvatures[columns[entry]] += magnitude * sizes[row];
            }

            curvatures[row] += sum;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private (double Dual, double Imbalance) MeasureGradient(Point point, double leastSeen)
    {
        double change = 0;
        for (int j = 0; j < problem.Variables; j++)
        {
            change = Elements.Larger(change, IsPressed(point, j) ? 0 : (terms[j] + curvatures[j]) * sizes[j]);
        }

        double usual = double.MinNative(1, problem.Scales.Objective);
        double steepest = 10 * Elements.Largest(point.G, problem.Variables);
        (double dual, double imbalance) = (0, 0);
        for (int j = 0; j < problem.Variables; j++)
        {
            double slope = IsPressed(point, j) ? 0 : Math.Abs(Gradient[j]);
            double seen = Elements.Larger(largestSeen[j], leastSeen);
            double floor = Floor * ((change / seen) + (usual / Elements.Larger(seen, 1)));
            double least =
                Elements.Larger(usual, double.MinNative(0.01 * curvatures[j], 1)) / double.MinNative(seen, 1);
            dual = Elements.Larger(dual, slope / (terms[j] + curvatures[j] + floor));
            imbalance = Elements.Larger(
                imbalance,
                slope / (double.MinNative(terms[j] + (Touching * curvatures[j]), steepest) + least)
            );
        }

        return (dual, imbalance);
    }

    /// <summary>Whether the gradient holds a variable against a bound that it touches.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool IsPressed(Point point, int j) =>
        Touches(Gradient[j] > 0 ? point.X[j] - problem.Lower[j] : problem.Upper[j] - point.X[j], sizes[j], Gradient[j]);

    [MethodImpl(AggressiveInlining)]
    private bool Touches(double gap, double size, double multiplier) =>
        gap <= Touching * size || Math.Abs(gap * multiplier) < idleProduct;
}
