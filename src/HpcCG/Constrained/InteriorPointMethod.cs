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
    /// <summary>Above this scaled error, the optimality conditions are not worth measuring.</summary>
    private const double NearAnswer = 1e-4;

    /// <summary>x and f have run away once they are this many times their sizes at the start.</summary>
    private const double Runaway = 1e13;

    /// <summary>Beside slopes of about 1, larger multipliers cancel one another's leading digits.</summary>
    private const double LargeMultiplier = 1e6;

    private readonly MatrixResources resources;
    private readonly ScaledProblem problem;
    private readonly VectorPool memory;
    private readonly Point start = new();
    private readonly BarrierMethod barrier;
    private readonly ActiveSetNewton newton;
    private readonly Optimality optimality;
    private readonly Settlement settlement;
    private Phase phase;
    private Attempt attempt;
    private int retries;
    private double leastViolation;
    private double* fitted;
    private (double X, double F) runaway;

    public InteriorPointMethod(MatrixResources resources, ScaledProblem problem)
    {
        (this.resources, this.problem) = (resources, problem);
        memory = new VectorPool(resources);
        barrier = new BarrierMethod(resources, new BarrierProblem(resources, problem));
        newton = new ActiveSetNewton(resources, problem);
        optimality = new Optimality(resources, problem);
        settlement = new Settlement(resources, problem);
        Latest = new Answer(resources);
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

    public Reason Reason =>
        problem.Variables + problem.Rows <= KktSystem.LargestDense ? Reason.DenseConstraints : Reason.SparseConstraints;

    public Answer Latest { get; }

    public bool HasMoved { get; private set; }

    public double StepLength { get; private set; }

    private Restoration Restoration => field ??= new(resources, barrier);

    private Functions Functions => problem.Functions;

    /// <summary>A branch can hide a slope at the very point where it turns, and the curvature with it.</summary>
    private bool MayHideSlope => newton.IsFlat && Functions.Has(LagrangianTraits.HasMovingPattern);

    /// <summary>Evaluates the start.</summary>
    /// <param name="x">It lies within the bounds.</param>
    /// <param name="multipliers">Those of the last solve, whose scales the problem still has. Null to begin afresh.</param>
    public Verdict Start(double* x, double* multipliers)
    {
        Reserve();
        HasMoved = problem.TryLoadStart(start, x, ref multipliers);
        runaway = (
            Runaway * (1 + Elements.Largest(x, problem.Variables)),
            -Runaway * Math.Abs(start.F / problem.Scales.Objective)
        );
        Latest.Take(problem, start, start.Y, start.G);
        optimality.Observe(start);
        if (HasMoved && multipliers is not null && problem.TryDifferentiate(start))
        {
            newton.BeginWarm(start);
            phase = Phase.Warm;
        }

        return HasMoved ? default : BeginBarrier(isEvaluated: false);
    }

    public Verdict Iterate()
    {
        HasMoved = false;
        Verdict verdict = default;
        while (verdict.IsRunning && !HasMoved && !problem.IsInterrupted)
        {
            verdict = phase switch
            {
                Phase.Unbegun => BeginBarrier(isEvaluated: true),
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
        fitted = memory.Take(problem.Rows);
        newton.Reserve();
        optimality.Begin();
        settlement.Begin();
        Latest.Begin(problem.Variables, problem.Rows);
        (phase, retries, leastViolation, attempt) = (Phase.Unbegun, 0, double.PositiveInfinity, new());
    }

    private Verdict BeginBarrier(bool isEvaluated)
    {
        (phase, attempt) = (Phase.Barrier, new());
        if (!BarrierStart.TryBegin(barrier, start, isEvaluated))
        {
            return problem.IsInterrupted ? new(Functions.Stop)
                : retries == 0 ? new(MinimizeStatus.NonFiniteStart, Cause.BadValue)
                : settlement.End(Latest, new(MinimizeStatus.LineSearchFailed));
        }

        if (isEvaluated)
        {
            optimality.Begin();
            optimality.Observe(start);
        }

        optimality.Observe(barrier.Current);
        return default;
    }

    private Verdict StepBarrier()
    {
        if (barrier.IsCentred && attempt.ShouldTryToFinish(barrier))
        {
            newton.BeginAt(barrier);
            phase = Phase.Finish;
            return default;
        }

        return !barrier.IsExhausted && barrier.TryStep() ? JudgeBarrier()
            : problem.IsInterrupted ? default
            : Recover();
    }

    private Verdict JudgeBarrier()
    {
        Point point = barrier.Current;
        (HasMoved, StepLength) = (true, barrier.StepLength);
        Latest.Take(problem, point, point.Y, barrier.Gradient);
        optimality.Observe(point);
        attempt.NoteViolation(barrier.Merit.Violation);
        if (Latest.Standing.Value < runaway.F && Elements.Largest(Latest.X, problem.Variables) > runaway.X)
        {
            return optimality.Measure(point).IsFeasible ? new(MinimizeStatus.Unbounded) : default;
        }

        Errors errors = Math.Min(barrier.Error, barrier.Mu) <= NearAnswer ? MeasureBarrier() : new(1, 1);
        if (errors.AreTight || (errors.AreAcceptable && attempt.HasWaitedEnough()))
        {
            return EndAtBarrier(errors);
        }

        // Rounding may spoil the steps that would make it tight.
        if (errors.AreAcceptable && barrier.WasConvex)
        {
            Settle(point, errors);
            attempt.HasSettled = true;
        }

        return
            !errors.AreAcceptable
            && attempt.HasSettled
            && !settlement.IsBeatenBy(Latest.Standing)
            && attempt.HasWaitedEnough()
            ? settlement.End(Latest, default)
            : default;
    }

    private Errors MeasureBarrier() =>
        optimality.Measure(barrier.Current) is var errors
        && (errors.AreAcceptable || !errors.IsFeasible || barrier.Mu > NearAnswer * NearAnswer)
            ? errors
            : optimality.MeasureLoosely(barrier.Current);

    /// <summary>The barrier method has found no step.</summary>
    private Verdict Recover()
    {
        Errors errors = MeasureBarrier();
        if (errors.AreAcceptable)
        {
            return EndAtBarrier(errors);
        }

        if (attempt.HasSettled && !settlement.IsBeatenBy(Latest.Standing))
        {
            return settlement.End(Latest, default);
        }

        if (!attempt.TryRecover())
        {
            return Retry(barrier.Current);
        }

        if (barrier.IsViolated && !barrier.IsExhausted)
        {
            phase = Phase.Restoration;
            Restoration.TryBegin(attempt.Restored);
            return default;
        }

        barrier.Filter.Clear();
        return attempt.TryForce() && barrier.TryStep(isForced: true) ? JudgeBarrier() : Retry(barrier.Current);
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
        Elements.Clear(fitted, problem.Rows);
        Latest.Take(problem, point, fitted, point.G);
        optimality.Observe(point);
        if (outcome == Restored.NotYet)
        {
            return default;
        }

        if (outcome != Restored.Yes && !optimality.Measure(point).IsNearlyFeasible)
        {
            return JudgeInfeasible(point, outcome);
        }

        if (outcome != Restored.Yes && !attempt.TryForce())
        {
            return Retry(point);
        }

        phase = Phase.Barrier;
        Restoration.TryEnd(clearsFilter: outcome != Restored.Yes);
        attempt.Restored = barrier.Merit.Violation;
        return default;
    }

    /// <summary>
    /// The violation may be level here without being least, as at the centre of a circle. So it takes a second opinion,
    /// unless the constraints are linear.
    /// </summary>
    private Verdict JudgeInfeasible(Point point, Restored outcome)
    {
        double violation = Latest.Standing.Violation;
        bool isRepeated = violation >= 0.99 * leastViolation || retries >= Attempt.MostRetries;
        leastViolation = Math.Min(leastViolation, violation);
        return
            outcome == Restored.AtMinimum
            && (isRepeated || Functions.IsQuadratic)
            && (retries > 0 || !problem.Scales.HasUnits)
            ? settlement.End(Latest, new(MinimizeStatus.Infeasible))
            : Retry(point);
    }

    /// <summary>Starts again beside a point; or from the start, if the guess of the variables' units may be what has failed.</summary>
    private Verdict Retry(Point point, bool hasFailed = true)
    {
        if (hasFailed && problem.Scales.HasUnits && retries == 0)
        {
            problem.Scales.ForgetUnits(problem, start);
            problem.Rescale();
            optimality.Begin();
        }
        else if (retries < Attempt.MostRetries && !problem.IsInterrupted)
        {
            start.CopyFrom(point, problem);
            BarrierStart.Disturb(problem, start, retries + 1);
        }
        else
        {
            return settlement.End(Latest, new(MinimizeStatus.LineSearchFailed));
        }

        retries++;
        return BeginBarrier(isEvaluated: false);
    }

    private Verdict StepNewton()
    {
        Point point = newton.Current;
        if (newton.TryStep())
        {
            Errors errors = optimality.Measure(point);
            (HasMoved, StepLength) = (true, 1);
            Latest.Take(problem, point, optimality.Y, optimality.Gradient);
            return errors.AreTight ? EndAt(point, errors, mayBeSaddle: MayHideSlope) : default;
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
            return BeginBarrier(isEvaluated: true);
        }

        phase = Phase.Barrier;
        _ = !newton.HasMoved || barrier.TryMeasure();
        return default;
    }

    private Verdict EndAtBarrier(Errors errors)
    {
        newton.BeginAt(barrier);
        bool isConvex =
            (barrier.WasConvex && barrier.Barrier.Bounds.Count == 0) || (newton.IsConvex() && !MayHideSlope);
        return EndAt(barrier.Current, errors, mayBeSaddle: !isConvex);
    }

    /// <summary>
    /// The point meets the optimality conditions, as last measured. If f may curve down from it, or no multipliers balance its slopes,
    /// the solve starts again beside it, for as long as that leads lower.
    /// </summary>
    private Verdict EndAt(Point point, Errors errors, bool mayBeSaddle)
    {
        bool isNew = attempt.HasSettled
            ? retries == 0
            : settlement.IsBeatenBy(Latest.Standing with { IsFeasible = true });
        errors = WithBestMultipliers(point, errors);
        Settle(point, errors);
        return (mayBeSaddle || !errors.AreBalanced) && isNew
            ? Retry(point, hasFailed: false)
            : settlement.End(Latest, default);
    }

    private void Settle(Point point, Errors errors)
    {
        Latest.Take(problem, point, optimality.Y, optimality.Gradient);
        settlement.Offer(Latest, errors);
    }

    /// <summary>Where constraints are degenerate, the iteration leaves multipliers that are huge or that lag. Least squares may do better.</summary>
    private Errors WithBestMultipliers(Point point, Errors errors)
    {
        if (
            (errors.AreBalanced && Elements.Largest(optimality.Y, problem.Rows) < LargeMultiplier)
            || !newton.TryFitMultipliers(fitted)
        )
        {
            return errors;
        }

        return optimality.Measure(point, fitted).AreBalanced ? errors with { Imbalance = 0 }
            : point == barrier.Current ? MeasureBarrier()
            : optimality.Measure(point);
    }
}
