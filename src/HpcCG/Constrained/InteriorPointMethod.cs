using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;
using HpcCG.Results;

namespace HpcCG.Constrained;

/// <summary>
/// The whole method, in three phases. The barrier method does most of the work. Restoration takes over where that finds no step,
/// and Newton's method on the active set ends a solve, or begins one that follows a like one.
/// </summary>
internal sealed unsafe class InteriorPointMethod : IConstrainedMethod
{
    /// <summary>Above this, the barrier holds x too far from its bounds to tell which are active.</summary>
    private const double FirstFinishMu = 5e-3;

    /// <summary>Above this scaled error, the optimality conditions are not worth measuring.</summary>
    private const double NearAnswer = 1e-4;

    /// <summary>Newton's method would have tightened acceptable errors in this many steps, if rounding allowed.</summary>
    private const int MostAcceptableSteps = 5;

    /// <summary>How often to start again from a disturbed point, and to force a step past the filter.</summary>
    private const int MostRetries = 3;

    /// <summary>x and f have run away once they are this many times their sizes at the start.</summary>
    private const double Runaway = 1e13;

    /// <summary>A method that has needed help this often is going round in circles.</summary>
    private const int MostRecoveries = 50;

    /// <summary>Beside slopes of about 1, larger multipliers cancel one another's leading digits.</summary>
    private const double LargeMultiplier = 1e6;

    private const int ColdCorrections = 3;

    private const int WarmCorrections = 12;

    private readonly MatrixResources resources;
    private readonly ScaledProblem problem;
    private readonly VectorPool memory;
    private readonly Point start = new();
    private readonly BarrierMethod barrier;
    private readonly ActiveSetNewton newton;
    private readonly Optimality optimality;
    private readonly Answer saddle;
    private Phase phase;
    private double* noMultipliers;
    private double* fitted;
    private double finishMu;
    private int acceptableSteps;
    private int retries;
    private int forcedSteps;
    private int recoveries;
    private double leastViolation;
    private (double X, double F) runaway;

    public InteriorPointMethod(MatrixResources resources, ScaledProblem problem)
    {
        (this.resources, this.problem) = (resources, problem);
        memory = new VectorPool(resources);
        barrier = new BarrierMethod(resources, new BarrierProblem(resources, problem));
        newton = new ActiveSetNewton(resources, problem);
        optimality = new Optimality(resources, problem);
        Latest = new Answer(resources);
        saddle = new Answer(resources);
    }

    private enum Phase
    {
        /// <summary>The start has only been evaluated.</summary>
        Unbegun,
        Warm,
        Barrier,
        Restoration,
        Finish,
    }

    public string Name => "interior-point";

    public Reason Reason => problem.Pattern.Size <= KktSystem.LargestDense ? Reason.DenseConstraints : Reason.SparseConstraints;

    public Answer Latest { get; }

    public bool HasMoved { get; private set; }

    public double StepLength { get; private set; }

    private Restoration Restoration => field ??= new(resources, barrier);

    private Functions Functions => problem.Functions;

    /// <summary>Evaluates the start.</summary>
    /// <param name="x">It lies within the bounds.</param>
    /// <param name="multipliers">Those of the last solve, whose scales the problem still has. Null to begin afresh.</param>
    public Verdict Start(double* x, double* multipliers)
    {
        Reserve();
        Elements.Copy(x, start.X, problem.Variables);
        Functions.TryCountEvaluation();
        start.F = Functions.Evaluate(x, weight: 1, multipliers: null, start.G, start.C);
        bool isWarm = multipliers is not null && problem.Scales.LeaveOutTheSame(Functions, start.C);
        if (!isWarm)
        {
            problem.Scales.Reset(Functions, start.C);
        }

        problem.Rescale();
        bool isFinite = problem.TryScale(start);
        for (int k = 0; k < problem.Rows; k++)
        {
            start.Y[k] = isWarm && multipliers[k] != 0 ? -multipliers[k] * problem.Scales.Objective / problem.Scales.Rows[k] : 0;
        }

        runaway = (Runaway * (1 + Elements.Largest(x, problem.Variables)), -Runaway * Math.Abs(start.F / problem.Scales.Objective));
        Report(start, start.Y, start.G);
        optimality.Observe(start);
        HasMoved = isFinite;
        return !isFinite ? BeginBarrier(start, isEvaluated: false)
            : isWarm ? BeginWarm()
            : default;
    }

    public Verdict Iterate()
    {
        HasMoved = false;
        Verdict verdict = default;
        while (verdict.IsRunning && !HasMoved && !problem.IsInterrupted)
        {
            verdict = phase switch
            {
                Phase.Unbegun => BeginBarrier(start, isEvaluated: true),
                Phase.Barrier => StepBarrier(),
                Phase.Restoration => StepRestoration(),
                _ => StepNewton(),
            };
        }

        return problem.IsInterrupted ? new(Functions.Stop) : verdict;
    }

    private void Reserve()
    {
        memory.Reclaim();
        start.Reserve(memory, problem);
        noMultipliers = memory.TakeCleared<double>(problem.Rows);
        fitted = memory.Take(problem.Rows);
        newton.Reserve();
        optimality.Begin();
        Latest.Begin(problem.Variables, problem.Rows);
        saddle.Begin(0, 0);
        (phase, retries, leastViolation) = (Phase.Unbegun, 0, double.PositiveInfinity);
    }

    private Verdict BeginWarm()
    {
        if (problem.TryDifferentiate(start))
        {
            newton.Begin(start, WarmCorrections);
            phase = Phase.Warm;
        }

        return default;
    }

    private Verdict BeginBarrier(Point from, bool isEvaluated)
    {
        if (phase is Phase.Unbegun or Phase.Warm)
        {
            barrier.Reserve();
        }

        (phase, finishMu, acceptableSteps, forcedSteps, recoveries) = (Phase.Barrier, FirstFinishMu, 0, 0, 0);
        if (BarrierStart.TryBegin(barrier, from, isEvaluated))
        {
            optimality.Observe(barrier.Current);
            return default;
        }

        return problem.IsInterrupted ? new(Functions.Stop)
            : retries == 0 ? new(MinimizeStatus.NonFiniteStart, Cause.BadValue)
            : End(new(MinimizeStatus.LineSearchFailed, Cause.DomainEdge));
    }

    private Verdict StepBarrier()
    {
        if (barrier.IsCentred && barrier.Mu <= finishMu && barrier.Barrier.Bounds.Count > 0)
        {
            finishMu = barrier.Mu / 2;
            return BeginFinish();
        }

        if (barrier.IsExhausted || !barrier.TryStep())
        {
            return problem.IsInterrupted ? default : Recover();
        }

        return JudgeBarrier();
    }

    private Verdict JudgeBarrier()
    {
        Point point = barrier.Current;
        (HasMoved, StepLength) = (true, barrier.StepLength);
        Report(point, point.Y, barrier.Gradient);
        optimality.Observe(point);
        if (Latest.Standing.Value < runaway.F && Elements.Largest(point.X, problem.Variables) > runaway.X)
        {
            return optimality.Measure(point).IsFeasible ? new(MinimizeStatus.Unbounded) : default;
        }

        Errors errors = barrier.Error <= NearAnswer || barrier.Mu < NearAnswer ? optimality.Measure(point) : new(1, 1);
        acceptableSteps += errors.AreAcceptable ? 1 : 0;
        return errors.AreTight || (errors.AreAcceptable && acceptableSteps >= MostAcceptableSteps) ? EndAtBarrier(errors) : default;
    }

    /// <summary>The barrier method has found no step.</summary>
    private Verdict Recover()
    {
        Errors errors = optimality.Measure(barrier.Current);
        if (errors.AreAcceptable)
        {
            return EndAtBarrier(errors);
        }

        if (++recoveries > MostRecoveries)
        {
            return Retry(barrier.Current);
        }

        if (barrier.Merit.Violation > 1e-10 * (1 + Elements.Largest(barrier.Current.X, problem.Variables)) && !barrier.IsExhausted)
        {
            phase = Phase.Restoration;
            Restoration.TryBegin();
            return default;
        }

        barrier.Filter.Clear();
        return forcedSteps++ < MostRetries && barrier.TryStep(isForced: true) ? JudgeBarrier() : Retry(barrier.Current);
    }

    private Verdict StepRestoration()
    {
        Restored outcome = Restoration.Iterate();
        Point point = Restoration.Current;
        if (problem.IsInterrupted)
        {
            return default;
        }

        (HasMoved, StepLength) = (outcome != Restored.Stuck, Restoration.StepLength);
        Report(point, noMultipliers, point.G);
        optimality.Observe(point);
        if (outcome == Restored.NotYet)
        {
            return default;
        }

        bool isFeasible = outcome != Restored.Yes && optimality.Measure(point).Primal <= 1e-7;
        if (outcome == Restored.Yes || (isFeasible && forcedSteps++ < MostRetries))
        {
            if (isFeasible)
            {
                barrier.Filter.Clear();
            }

            phase = Phase.Barrier;
            Restoration.TryEnd();
            return default;
        }

        return isFeasible ? Retry(point) : JudgeInfeasible(point, outcome);
    }

    /// <summary>The violation may be level here without being least, as at the centre of a circle. So it takes a second opinion.</summary>
    private Verdict JudgeInfeasible(Point point, Restored outcome)
    {
        double violation = Latest.Standing.Violation;
        bool isRepeated = violation >= 0.99 * leastViolation || retries >= MostRetries;
        leastViolation = Math.Min(leastViolation, violation);
        return isRepeated && outcome == Restored.AtMinimum ? End(new(MinimizeStatus.Infeasible)) : Retry(point);
    }

    private Verdict Retry(Point point)
    {
        if (problem.IsInterrupted || retries++ >= MostRetries)
        {
            return End(new(MinimizeStatus.LineSearchFailed));
        }

        start.CopyFrom(point, problem);
        BarrierStart.Disturb(problem, start, retries);
        return BeginBarrier(start, isEvaluated: false);
    }

    /// <summary>A bound or an inequality is taken to be active if its multiplier is larger than its gap.</summary>
    private Verdict BeginFinish()
    {
        GuessActiveSet();
        phase = Phase.Finish;
        return default;
    }

    private void GuessActiveSet()
    {
        newton.Begin(barrier.Current, ColdCorrections);
        foreach (ref Bound bound in barrier.Barrier.Bounds.Span)
        {
            bool isActive = bound.Multiplier > bound.Gap;
            if (bound.Variable >= problem.Variables)
            {
                newton.LeaveOut(barrier.Barrier.Added[bound.Variable - problem.Variables].Row, !isActive);
            }
            else if (isActive)
            {
                newton.Hold(bound.Variable, (int)bound.Sign);
            }
        }
    }

    private Verdict StepNewton()
    {
        Point point = newton.Current;
        if (newton.TryStep())
        {
            Errors errors = optimality.Measure(point);
            (HasMoved, StepLength) = (true, 1);
            Report(point, optimality.Y, optimality.Gradient);
            acceptableSteps = errors.AreAcceptable ? Math.Max(acceptableSteps, 1) : 0;
            return errors.AreTight ? EndAt(point, errors, mayBeSaddle: newton.IsFlat && HasBranches) : default;
        }

        if (problem.IsInterrupted)
        {
            return default;
        }

        if (newton.HasMoved && newton.IsSound && optimality.Measure(point) is { AreAcceptable: true } last)
        {
            return EndAt(point, last, mayBeSaddle: false);
        }

        if (phase == Phase.Warm)
        {
            return BeginBarrier(start, isEvaluated: true);
        }

        phase = Phase.Barrier;
        _ = !newton.HasMoved || barrier.TryMeasure();
        return default;
    }

    private bool HasBranches => (Functions.Traits & LagrangianTraits.HasMovingPattern) != 0;

    private Verdict EndAtBarrier(Errors errors)
    {
        GuessActiveSet();
        bool isConvex =
            (barrier.WasConvex && barrier.Barrier.Bounds.Count == 0)
            || (newton.IsConvex() && !(newton.IsFlat && HasBranches));
        return EndAt(barrier.Current, errors, mayBeSaddle: !isConvex);
    }

    /// <summary>
    /// The point meets the optimality conditions, as last measured. If f may curve down from it, the solve starts again beside it,
    /// for as long as that leads lower.
    /// </summary>
    private Verdict EndAt(Point point, Errors errors, bool mayBeSaddle)
    {
        errors = WithBestMultipliers(point, errors);
        Report(point, optimality.Y, optimality.Gradient);
        Latest.Standing = Latest.Standing with { IsFeasible = true };
        double before = saddle.Standing.Value;
        bool isLower = !(Latest.Standing.Value >= before - (1e-8 * Math.Abs(before)) - (1e-12 / problem.Scales.Objective));
        if (mayBeSaddle && isLower && retries < MostRetries)
        {
            saddle.Begin(problem.Variables, problem.Rows);
            saddle.CopyFrom(Latest);
            return Retry(point);
        }

        bool missesTolerance = Latest.Standing.GradientNorm > Functions.Options.GradientTolerance;
        Verdict verdict =
            !errors.AreBalanced ? new(MinimizeStatus.RoundingLimit, Cause.Degenerate)
            : missesTolerance ? new(MinimizeStatus.RoundingLimit)
            : new(MinimizeStatus.Converged, errors.AreTight ? Cause.None : Cause.Rounding);
        return isLower ? verdict : End(verdict);
    }

    /// <summary>Where constraints are degenerate, the iteration leaves multipliers that are huge or that lag. Least squares may do better.</summary>
    private Errors WithBestMultipliers(Point point, Errors errors)
    {
        if ((errors.AreBalanced && Elements.Largest(optimality.Y, problem.Rows) < LargeMultiplier) || !newton.TryFitMultipliers(fitted))
        {
            return errors;
        }

        return optimality.Measure(point, fitted).AreBalanced ? errors with { Imbalance = 0 } : optimality.Measure(point);
    }

    /// <summary>A point that was left for fear of a saddle is the answer, if nothing better has come of that.</summary>
    private Verdict End(Verdict verdict)
    {
        if (!saddle.Standing.IsFeasible)
        {
            return verdict;
        }

        bool hasFoundLower = Latest.Standing.IsFeasible && Latest.Standing.Value < saddle.Standing.Value - (1e-6 * Math.Abs(saddle.Standing.Value));
        if (hasFoundLower)
        {
            return verdict;
        }

        Latest.CopyFrom(saddle);
        return new(MinimizeStatus.Converged);
    }

    /// <summary>Makes a point the latest, in the user's units.</summary>
    private void Report(Point point, double* multipliers, double* gradient)
    {
        Scales scales = problem.Scales;
        Elements.Copy(problem.InOwnUnits(point), Latest.X, problem.Variables);
        (double total, double largest) = (0, 0);
        for (int k = 0; k < problem.Rows; k++)
        {
            double violation = problem.IsInequality(k) ? Elements.Larger(0, -point.C[k]) : Math.Abs(point.C[k]);
            total += violation == 0 ? 0 : violation / Math.Abs(scales.Rows[k]);
            largest = Elements.Larger(largest, violation);
            Latest.Multipliers[k] = 0 - (multipliers[k] * scales.Rows[k] / scales.Objective);
        }

        bool isFeasible = total <= 1e-8 && largest <= (phase == Phase.Unbegun ? 1e-14 : 1e-8);
        Latest.Standing = new(point.F / scales.Objective, total, isFeasible, problem.ProjectedNorm(point, gradient));
    }
}
