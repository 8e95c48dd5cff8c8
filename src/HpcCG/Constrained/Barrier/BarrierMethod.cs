using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// The primal-dual interior-point method of Wächter and Biegler (2006). It minimises f less mu times the logarithm of the gap to each bound,
/// and lowers mu whenever it has nearly done so.
/// </summary>
internal sealed unsafe class BarrierMethod
{
    public const double FirstMu = 0.1;

    /// <summary>A gap of this size is the last digit of any variable of ordinary size.</summary>
    private const double LeastMu = 1e-20;

    /// <summary>How far a bound's multiplier may stray from mu over its gap.</summary>
    private const double Stray = 1e10;

    /// <summary>An estimate of the multipliers that is larger comes from constraints that are nearly dependent.</summary>
    private const double LargestEstimate = 1e3;

    private readonly VectorPool memory;
    private readonly BarrierSystem system;
    private readonly FilterSearch search;
    private BarrierStep step;
    private double* objectiveGradient;
    private double* work;
    private double violation;
    private double barrierValue;
    private double dualError;
    private double primalError;
    private double leastProduct;
    private double largestProduct;
    private double multiplierScale;
    private bool wasTiny;
    private StallWatch watch;

    public BarrierMethod(MatrixResources resources, BarrierProblem barrier)
    {
        Barrier = barrier;
        memory = new VectorPool(resources);
        system = new BarrierSystem(resources, barrier);
        search = new FilterSearch(resources, barrier, system);
    }

    public BarrierProblem Barrier { get; }

    public Point Current { get; private set; } = new();

    public double Mu { get; private set; }

    /// <summary>That of the Lagrangian at the current point, without the bounds.</summary>
    public double* Gradient { get; private set; }

    /// <summary>Those of the equations there.</summary>
    public double* Residuals { get; private set; }

    public Merit Merit => new(violation, barrierValue);

    public Filter Filter => search.Filter;

    public double StepLength => search.Length;

    /// <summary>Whether the last step's Hessian curved upwards as it was.</summary>
    public bool WasConvex => !system.IsShifted;

    /// <summary>How far the current point is from an answer, by the largest residual.</summary>
    public double Error => ErrorFor(mu: 0);

    /// <summary>Whether the current point is near enough to the minimum for this mu.</summary>
    public bool IsCentred => ErrorFor(Mu) <= 10 * Mu || wasTiny;

    /// <summary>Whether it has nothing left to try.</summary>
    public bool IsExhausted => wasTiny && Mu <= LeastMu;

    /// <summary>Whether the equations' residuals are more than rounding.</summary>
    public bool IsViolated => primalError > 1e-11 * (1 + Elements.Largest(Current.X, Problem.Variables));

    private ScaledProblem Problem => Barrier.Problem;

    private Span<Bound> Bounds => Barrier.Bounds.Span;

    public void Reserve()
    {
        Barrier.Begin();
        system.Begin();
        search.Reserve();
        memory.Reclaim();
        Current.Reserve(memory, Problem, Barrier.Added.Count);
        step = new(memory.Take(Barrier.Length), memory.Take(Problem.Rows));
        objectiveGradient = memory.Take(Barrier.Length);
        Gradient = memory.Take(Barrier.Length);
        work = memory.Take(Barrier.Length);
        Residuals = memory.Take(Problem.Rows);
    }

    /// <summary>Starts from the current point, which lies inside its bounds, and whose bounds have their multipliers.</summary>
    /// <param name="mu">The weight of the barrier.</param>
    /// <param name="estimates">Whether to estimate the multipliers, from a matrix that must be of this point.</param>
    public bool TryResume(double mu, bool estimates)
    {
        (Mu, wasTiny) = (mu, false);
        TakeMerit();
        Elements.Clear(Current.Y, Problem.Rows);
        if (estimates && Problem.Rows > Barrier.Added.Count)
        {
            EstimateMultipliers();
        }

        Barrier.MatchSlacks(Current);
        return TryMeasure();
    }

    public void BeginFilter() => search.Begin(violation);

    /// <summary>Takes an iteration. False if no step is acceptable, or the solve is interrupted.</summary>
    /// <param name="isForced">Whether to take the whole step, whatever the filter says.</param>
    public bool TryStep(bool isForced = false)
    {
        LowerMu();
        if (watch.HasStalled)
        {
            watch.Begin();
            return false;
        }

        WriteSystem();
        if (!system.TryFactor())
        {
            return false;
        }

        system.Solve(work, Residuals, step.X, step.Y);
        double slope = SlopeAlongStep();
        SearchStart from = new(Merit, slope, Mu);
        bool isTiny = IsStepTiny();
        if (
            isTiny || isForced
                ? !search.TryForce(Current, step, from)
                : !search.TrySearch(Current, step, from, work, Residuals)
        )
        {
            return false;
        }

        wasTiny = isTiny;
        Accept();
        bool isMeasured = TryMeasure();
        watch.Note(Merit, ErrorFor(Mu), search.Share);
        return isMeasured;
    }

    /// <summary>Takes the derivatives at the current point, and its errors.</summary>
    public bool TryMeasure()
    {
        if (!Problem.TryDifferentiate(Current, Barrier.Weight))
        {
            return false;
        }

        WriteGradient();
        MeasureErrors();
        return true;
    }

    private void TakeMerit()
    {
        watch.Begin();
        Barrier.Follow(Mu);
        violation = Barrier.WriteResiduals(Current, Residuals);
        barrierValue = Barrier.BarrierAt(Current, Mu);
    }

    private double ErrorFor(double mu)
    {
        double complementarity = Bounds.IsEmpty ? 0 : Elements.Larger(largestProduct - mu, mu - leastProduct);
        return Elements.Larger(primalError, Elements.Larger(dualError, complementarity) / multiplierScale);
    }

    private void LowerMu()
    {
        double before = Mu;
        for (; IsCentred && Mu > LeastMu; wasTiny = false)
        {
            Mu = Math.Max(LeastMu, Mu * Math.Clamp(Math.Sqrt(Mu), 1e-3, 0.2));
        }

        if (Barrier.TryLoosen() || (Mu < before && !Bounds.IsEmpty))
        {
            Filter.Clear();
            TakeMerit();
            WriteGradient();
        }
    }

    private void WriteGradient()
    {
        Barrier.WriteGradient(Current, Mu, objectiveGradient);
        Elements.Copy(objectiveGradient, Gradient, Barrier.Length);
        Problem.Pattern.AddTransposedJacobian(Problem.Matrix, Current.Y, Gradient);
        double* added = Gradient + Problem.Variables;
        foreach ((int row, double sign) in Barrier.Added.Span)
        {
            *added++ += sign * Current.Y[row];
        }
    }

    /// <summary>Large multipliers, as at a degenerate answer, make all the dual residuals large.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void MeasureErrors()
    {
        Elements.Copy(Gradient, work, Barrier.Length);
        (double total, double least, double largest) = (0, double.PositiveInfinity, 0);
        foreach (ref Bound bound in Bounds)
        {
            bound.Gap = bound.GapAt(Current.X);
            work[bound.Variable] += bound.Sign * ((bound.Damping * Mu) - bound.Multiplier);
            total += bound.Multiplier;
            least = double.MinNative(least, bound.Multiplier * bound.Gap);
            largest = Elements.Larger(largest, bound.Multiplier * (bound.Gap - (4e-16 * Math.Abs(bound.Value))));
        }

        for (int j = 0; j < Problem.Variables; j++)
        {
            work[j] = Problem.IsFixed(j) ? 0 : work[j];
        }

        for (int k = 0; k < Problem.Rows; k++)
        {
            total += Math.Abs(Current.Y[k]);
        }

        (leastProduct, largestProduct) = (least, largest);
        (dualError, primalError) = (Elements.Largest(work, Barrier.Length), Elements.Largest(Residuals, Problem.Rows));
        multiplierScale = Elements.Larger(1, total / (100 * (Bounds.Length + Problem.Rows + 1e-9)));
    }

    /// <summary>Writes the barrier's curvature, and the gradient that the step is to cancel.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void WriteSystem()
    {
        Barrier.WriteCurvature(Mu, system.Curvature);
        Elements.Copy(Gradient, work, Barrier.Length);
        foreach (ref Bound bound in Bounds)
        {
            double reciprocal = 1 / bound.Gap;
            system.Curvature[bound.Variable] += bound.Multiplier * reciprocal;
            work[bound.Variable] += bound.Sign * Mu * (bound.Damping - reciprocal);
        }
    }

    private double SlopeAlongStep()
    {
        double slope = 0;
        for (int i = 0; i < Barrier.Length; i++)
        {
            slope += (objectiveGradient[i] + (work[i] - Gradient[i])) * step.X[i];
        }

        return slope;
    }

    /// <summary>A step that changes only the last digits cannot be judged by values.</summary>
    private bool IsStepTiny()
    {
        for (int i = 0; i < Barrier.Length; i++)
        {
            if (!(Math.Abs(step.X[i]) <= (2e-15 * Math.Abs(Current.X[i])) + 1e-18))
            {
                return false;
            }
        }

        return primalError <= 1e-4;
    }

    private void Accept()
    {
        Point next = search.Trial;
        Elements.Copy(Current.Y, next.Y, Problem.Rows);
        Elements.AddScaled(next.Y, search.Length, search.Step.Y, Problem.Rows);
        MoveBoundMultipliers(search.Step.X, next.X);
        Elements.Copy(search.Residuals, Residuals, Problem.Rows);
        (violation, barrierValue) = search.Merit;
        (Current, search.Trial) = (next, Current);
    }

    /// <summary>They take a step of their own, as long as keeps them positive.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void MoveBoundMultipliers(double* direction, double* next)
    {
        double Change(in Bound bound) =>
            ((Mu - (bound.Multiplier * bound.Sign * direction[bound.Variable])) / bound.Gap) - bound.Multiplier;

        double reach = FilterSearch.Reach(Mu);
        double steepest = reach;
        foreach (ref Bound bound in Bounds)
        {
            steepest = Elements.Larger(steepest, -Change(bound) / bound.Multiplier);
        }

        foreach (ref Bound bound in Bounds)
        {
            double centred = Mu / bound.GapAt(next);
            double moved = bound.Multiplier + (reach / steepest * Change(bound));
            bound.Multiplier = double.MinNative(Elements.Larger(centred * (1 / Stray), moved), centred * Stray);
        }
    }

    /// <summary>Those that leave the least gradient.</summary>
    private void EstimateMultipliers()
    {
        Barrier.WriteGradient(Current, Mu, work);
        foreach (ref Bound bound in Bounds)
        {
            work[bound.Variable] -= bound.Sign * bound.Multiplier;
        }

        if (system.TryFactorForProjection())
        {
            system.Solve(work, Current.Y, step.X, step.Y);
            if (Elements.Largest(step.Y, Problem.Rows) <= LargestEstimate && double.IsFinite(step.Y[0]))
            {
                Elements.Copy(step.Y, Current.Y, Problem.Rows);
            }
        }
    }
}
