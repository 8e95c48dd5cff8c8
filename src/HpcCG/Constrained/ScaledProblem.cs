using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// The problem as a Newton method sees it: f, each constraint and each variable have a scale, and every inequality says that
/// its value is at least zero. It holds the second derivatives at one point, and their factor.
/// </summary>
internal sealed unsafe class ScaledProblem
{
    private readonly VectorPool memory;
    private readonly PinnedList<double> values;
    private IDerivatives derivatives = null!;
    private double* ownX;
    private double* ownY;
    private bool isMatrixScaled;

    public ScaledProblem(MatrixResources resources)
    {
        memory = new VectorPool(resources);
        values = resources.NewList<double>();
        Scales = new Scales(resources);
        Pattern = new KktPattern(resources);
        System = new KktSystem(resources, Pattern);
    }

    public Functions Functions { get; private set; } = null!;

    public Scales Scales { get; }

    public KktPattern Pattern { get; }

    public KktSystem System { get; }

    public int Variables { get; private set; }

    public int Rows { get; private set; }

    public double* Lower { get; private set; }

    public double* Upper { get; private set; }

    /// <summary>The pattern's entries, where they were last taken.</summary>
    public double* Matrix => values.Items;

    /// <summary>Whether a slope of a constraint was not finite there, and has been taken for zero.</summary>
    public bool HasBadSlope { get; private set; }

    /// <summary>Whether second derivatives or their factor have turned out not to be had.</summary>
    public bool LacksFactor { get; private set; }

    public bool IsInterrupted => LacksFactor || Functions.Stop != MinimizeStatus.Running;

    public bool IsInequality(int row) => Functions.Senses[row] != Sense.Equal;

    public bool IsFixed(int variable) => Lower[variable] == Upper[variable];

    /// <summary>The scales stay as they were.</summary>
    public void Begin(Functions functions, IDerivatives source, bool mayReuse)
    {
        (Functions, derivatives, Variables, Rows) = (functions, source, functions.Variables, functions.Rows);
        LacksFactor = isMatrixScaled = false;
        derivatives.Begin(mayReuse);
        memory.Reclaim();
        Lower = memory.Take(Variables);
        Upper = memory.Take(Variables);
        ownX = memory.Take(Variables + Rows);
        ownY = ownX + Variables;
    }

    /// <summary>Follows a change of the scales.</summary>
    public void Rescale()
    {
        isMatrixScaled = false;
        for (int j = 0; j < Variables; j++)
        {
            Lower[j] = Functions.LowerBound(j) / Scales.Units[j];
            Upper[j] = Functions.UpperBound(j) / Scales.Units[j];
        }
    }

    /// <summary>Evaluates the start of a solve, and tells whether all is finite there.</summary>
    /// <param name="point">Receives it.</param>
    /// <param name="x">The start, in the user's units.</param>
    /// <param name="multipliers">The last solve's, to keep with its scales; or null. They become null if those scales no longer fit.</param>
    public bool TryLoadStart(Point point, double* x, ref double* multipliers)
    {
        Functions.TryCountEvaluation();
        point.F = Functions.Evaluate(x, weight: 1, multipliers: null, point.G, point.C);
        if (multipliers is null || !Scales.LeaveOutTheSame(Functions, point.C))
        {
            multipliers = null;
            Scales.Reset(Functions, point.C);
        }

        Rescale();
        for (int j = 0; j < Variables; j++)
        {
            point.X[j] = x[j] / Scales.Units[j];
        }

        for (int k = 0; k < Rows; k++)
        {
            point.Y[k] =
                multipliers is null || multipliers[k] == 0 ? 0 : -multipliers[k] * Scales.Objective / Scales.Rows[k];
        }

        return TryScale(point);
    }

    /// <summary>False if something is not finite, or a limit has been met.</summary>
    public bool TryEvaluate(Point point)
    {
        if (!Functions.TryCountEvaluation())
        {
            return false;
        }

        point.F = Functions.Evaluate(InOwnUnits(point), weight: 1, multipliers: null, point.G, point.C);
        return TryScale(point);
    }

    /// <summary>Scales what the functions gave, and tells whether all of it is finite.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool TryScale(Point point)
    {
        double objective = Scales.Objective;
        double zero = 0 * (point.F *= objective);
        for (int j = 0; j < Variables; j++)
        {
            zero += 0 * (point.G[j] = IsFixed(j) ? 0 : point.G[j] * objective * Scales.Units[j]);
        }

        for (int k = 0; k < Rows; k++)
        {
            zero += 0 * (point.C[k] = Scales.OfValue(point.C[k], k, Functions.Senses[k]));
        }

        return zero == 0;
    }

    /// <summary>Takes the second derivatives. False if the solve is interrupted.</summary>
    public bool TryDifferentiate(Point point, double weight = 1)
    {
        for (int k = 0; k < Rows; k++)
        {
            ownY[k] = point.Y[k] * Scales.Rows[k];
        }

        Differentiation outcome = derivatives.Take(InOwnUnits(point), weight * Scales.Objective, ownY);
        if (outcome == Differentiation.Failed)
        {
            return Interrupt();
        }

        if (outcome == Differentiation.Done || !isMatrixScaled)
        {
            ScaleMatrix();
        }

        return true;
    }

    /// <summary>Orders the system, unless its pattern is the last one still. False if the solve is interrupted.</summary>
    public bool TryPlan()
    {
        if (System.IsPlanned)
        {
            return true;
        }

        // A variable may come to rest on a bound, and then leaves its equation with no pivot.
        double* merits = ownX;
        for (int j = 0; j < Variables; j++)
        {
            merits[j] =
                IsFixed(j) ? 0
                : double.IsFinite(Lower[j]) || double.IsFinite(Upper[j]) ? 0.1
                : 1;
        }

        for (int k = 0; k < Rows; k++)
        {
            merits[Variables + k] = IsInequality(k) ? 0 : 1;
        }

        return System.TryPlan(Matrix, merits) || Interrupt();
    }

    /// <summary>Null if the solve is interrupted.</summary>
    public Inertia? Factor(double shift, bool usesHessian = true)
    {
        Inertia? inertia = System.Factor(Matrix, shift, usesHessian);
        return inertia is not null || Interrupt() ? inertia : null;
    }

    /// <summary>The next call overwrites it.</summary>
    public double* InOwnUnits(Point point)
    {
        for (int j = 0; j < Variables; j++)
        {
            ownX[j] = point.X[j] * Scales.Units[j];
        }

        return ownX;
    }

    /// <summary>The norm of a gradient in the user's units, projected onto the bounds.</summary>
    public double ProjectedNorm(Point point, double* gradient)
    {
        ProjectedGradient projected = default;
        for (int j = 0; j < Variables; j++)
        {
            double unit = Scales.Units[j];
            double room = (gradient[j] > 0 ? point.X[j] - Lower[j] : Upper[j] - point.X[j]) * unit;
            projected.Add(gradient[j] / (unit * Scales.Objective), room);
        }

        return projected.Norm(Functions.Options.Norm);
    }

    /// <summary>Curvature that is not finite is taken for none, as it is at a cusp.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void ScaleMatrix()
    {
        values.Resize(Pattern.Count);
        double* own = derivatives.Values;
        double* scaled = values.Items;
        double* units = Scales.Units;
        int* columns = Pattern.Columns;
        int* starts = Pattern.Starts;
        (HasBadSlope, isMatrixScaled) = (false, true);
        for (int row = 0; row < Variables + Rows; row++)
        {
            double scale = row < Variables ? units[row] : Scales.Rows[row - Variables];
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                double value = own[entry] * scale * units[columns[entry]];
                if (!double.IsFinite(value))
                {
                    HasBadSlope |= row >= Variables && scale != 0 && !IsFixed(columns[entry]);
                    value = 0;
                }

                scaled[entry] = value;
            }
        }
    }

    /// <summary>Notes why it cannot go on, and returns false.</summary>
    private bool Interrupt()
    {
        LacksFactor = !Functions.MustStop();
        return false;
    }
}
