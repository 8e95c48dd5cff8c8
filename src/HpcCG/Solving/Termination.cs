using HpcCG.Accuracy;
using HpcCG.Evaluation;
using HpcCG.Results;
using HpcCG.Vectors;

namespace HpcCG.Solving;

/// <summary>Where the next iteration gets its step.</summary>
internal enum NextStep
{
    /// <summary>From the method, building on the last step.</summary>
    Continue,

    /// <summary>From the method, as if the solve began here.</summary>
    Restart,

    /// <summary>The stopping test has found a better point, which is the line's last trial.</summary>
    Proposed,
}

/// <summary>Decides when a solve has ended, and why. Before it gives up, it rules out the causes that it can mend.</summary>
/// <param name="engine">The solve's vectors.</param>
/// <param name="line">Its line, which keeps the budget.</param>
/// <param name="current">Its point.</param>
/// <param name="accuracy">The stopping test where the options give no tolerance.</param>
/// <param name="options">Its options.</param>
internal sealed unsafe class Termination(
    Engine engine,
    SolverLine line,
    Iterate current,
    AccuracyTest? accuracy,
    MinimizeOptions options
)
{
    /// <summary>How much further the gradient must fall before a rejected point is followed by another test.</summary>
    private const double FallBeforeRetest = 1e-2;

    /// <summary>Generated code gives this much, or more, for the slope of a root at zero.</summary>
    public const double InfiniteSlope = 1e150;

    private const int FirstSlowIteration = 64;

    /// <summary>The fraction by which f must fall to count as progress.</summary>
    private const double LeastGain = 4e-15;

    private double leastGain;
    private Progress progress;
    private double startValue;
    private double valueWhenLastStuck;
    private bool hasRescaled;

    public MinimizeStatus Status { get; private set; }

    public TerminationDetail Detail { get; private set; }

    public NextStep Next { get; private set; }

    /// <summary>The user's tolerance, or else the norm at which to test the accuracy.</summary>
    public double Tolerance { get; private set; }

    public double Noise => progress.Noise;

    public bool ChecksKernels => KernelCheck.IsWanted(options, engine.Shape) && engine.IsGenerated;

    /// <summary>Until a test says otherwise, the caller's code has thrown.</summary>
    public void SupposeException() => End(MinimizeStatus.Stopped, Cause.Exception);

    public void StopWithLine() => End(line.Stop);

    public bool DistrustValues() => progress.DistrustValues();

    /// <summary>With a small gradient, searches that miss their conditions can creep on through rounding for ever.</summary>
    public void NoteMissedSearch(double scatter)
    {
        progress.NoteScatter(scatter);
        leastGain = current.Norm <= AccuracyTest.SmallGradient ? 1e-3 : LeastGain;
    }

    public void TestStart()
    {
        startValue = current.Value;
        hasRescaled = false;
        leastGain = LeastGain;
        valueWhenLastStuck = current.Value;
        progress = new Progress(current.Value, current.Norm);
        Tolerance = options.GradientTolerance ?? AccuracyTest.SmallGradient;
        accuracy?.Begin();
        Next = NextStep.Restart;
        if (engine.Shape.MayReadWrittenData && ChecksKernels)
        {
            engine.CheckWrittenData();
        }

        if (!current.IsFinite)
        {
            RefuseStart();
            return;
        }

        if (ChecksKernels && FindDisagreement() is { } disagreement)
        {
            throw new InvalidOperationException(disagreement);
        }

        if (current.Norm <= Tolerance)
        {
            TestSmallGradient();
        }
        else
        {
            Tolerance = options.GradientTolerance ?? AccuracyTest.SmallGradient * Math.Min(1, current.Norm);
            GoOn(NextStep.Restart);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void TestStep(bool mayGoOn)
    {
        Next = Next == NextStep.Proposed ? NextStep.Restart : NextStep.Continue;
        if (line.Stop == MinimizeStatus.Unbounded)
        {
            StopWithLine();
        }
        else if (current.Norm <= Tolerance && !(accuracy is { IsExhausted: true } && HasStalled()))
        {
            TestSmallGradient();
        }
        else if (mayGoOn && IsBelowIterationLimit && HasStalled())
        {
            TestWhenStuck();
        }
        else
        {
            GoOn(TryRescaleSlowRun() ? NextStep.Restart : Next);
        }

        leastGain = LeastGain;
        if (!mayGoOn && Status == MinimizeStatus.Running)
        {
            End(MinimizeStatus.Stopped);
        }
    }

    public void TestWithoutStep()
    {
        if (line.MustStop)
        {
            StopWithLine();
        }
        else
        {
            TestWhenStuck();
        }
    }

    /// <summary>Holds the point that the solve is about to return to the user's own method. A failure has been checked already.</summary>
    public void TestAnswer()
    {
        bool isAnswer =
            Status
            is MinimizeStatus.Converged
                or MinimizeStatus.IterationLimit
                or MinimizeStatus.EvaluationLimit
                or MinimizeStatus.TimeLimit
                or MinimizeStatus.Stopped;
        if (!isAnswer)
        {
            return;
        }

        (MinimizeStatus status, TerminationDetail detail) = (Status, Detail);
        SupposeException();
        (Status, Detail) = new KernelCheck(engine).CompareValue(current.Value) is { } disagreement
            ? (
                MinimizeStatus.LineSearchFailed,
                new TerminationDetail(Cause.KernelsDisagree, Disagreement: disagreement)
            )
            : (status, detail);
    }

    private bool IsBelowIterationLimit => current.Step.Iteration < options.MaxIterations;

    private bool HasStalled() =>
        progress.HasStalled(current.Step.Iteration, line.Evaluations, current.Value, current.Norm, leastGain);

    private bool TryRescaleSlowRun()
    {
        bool isDue = current.Step.Iteration >= FirstSlowIteration && int.IsPow2(current.Step.Iteration);
        return isDue
            && accuracy is not null
            && accuracy.TryRescaleSlowRun(current.Value, current.LargestGradient, Noise);
    }

    private void End(MinimizeStatus status, Cause cause = Cause.None, int variable = 0)
    {
        Status = status;
        Detail = new TerminationDetail(cause, variable) { IsGenerated = engine.IsGenerated };
    }

    private void GoOn(NextStep next)
    {
        Next = next;
        End(IsBelowIterationLimit ? MinimizeStatus.Running : MinimizeStatus.IterationLimit);
    }

    private void TestSmallGradient()
    {
        if (TryMendSeam())
        {
            return;
        }

        // A minimum at infinity, as that of exp(-x), is never reached by the variables.
        bool hasVanished =
            Math.Abs(current.Value) <= 1e-40 * Math.Abs(startValue)
            && (current.Step.Iteration > 0 || (current.Norm == 0 && !engine.IsGenerated));
        if (accuracy is null || hasVanished)
        {
            End(MinimizeStatus.Converged);
        }
        else if (!Follow(accuracy.Judge(current.Value, current.LargestGradient, Noise, isStuck: false)))
        {
            GoOn(NextStep.Restart);
        }
    }

    /// <summary>Acts on a verdict, unless it is a plain rejection.</summary>
    private bool Follow(Verdict verdict)
    {
        if (line.MustStop)
        {
            StopWithLine();
            return true;
        }

        if (verdict == Verdict.Polish)
        {
            Polish();
            return true;
        }

        if (verdict != Verdict.Move)
        {
            line.Forget();
        }

        if (verdict is Verdict.Accept or Verdict.AcceptAtRoundingLimit)
        {
            Cause cause =
                accuracy!.FlatVariable is not null ? Cause.Plateau
                : verdict == Verdict.Accept ? Cause.None
                : Cause.Rounding;
            End(MinimizeStatus.Converged, cause, accuracy.FlatVariable ?? 0);
            return true;
        }

        Tolerance = current.Norm > 0 ? Math.Min(Tolerance, FallBeforeRetest * current.Norm) : Tolerance;
        if (verdict == Verdict.Move)
        {
            progress.Restart(current.Step.Iteration, line.Evaluations, current.Norm);
            GoOn(NextStep.Proposed);
        }

        return verdict == Verdict.Move;
    }

    /// <summary>This is no step of the method, so it counts as no iteration.</summary>
    private void Polish()
    {
        current.Measure(line.Last.Point.Value, line.Last.Products);
        engine.Accept(line.Last.Point.Step, ref current.Step);
        line.Forget();
        if (current.Norm <= AccuracyTest.SmallGradient)
        {
            TestSmallGradient();
        }
        else
        {
            GoOn(NextStep.Restart);
        }
    }

    private void TestWhenStuck()
    {
        Cause cause = line.Cause;
        bool hasProgressed = current.Value < valueWhenLastStuck - (1e3 * Noise);
        valueWhenLastStuck = current.Value;
        if (TryMendSeam())
        {
            return;
        }

        bool hasGradientVanished = current.Norm <= 1e-12 * progress.StartNorm;
        bool isGradientSound = cause != Cause.GradientDisagrees || engine.IsGenerated || hasGradientVanished;
        Verdict verdict = Verdict.Reject;
        if (accuracy is not null && isGradientSound)
        {
            bool isStillAtStart = current.Value >= startValue - Noise;
            verdict = accuracy.Judge(
                current.Value,
                current.LargestGradient,
                Noise,
                isStuck: true,
                hasGradientVanished || isStillAtStart
            );
            if (Follow(verdict))
            {
                return;
            }
        }

        // The method's own state may be at fault, as when each first step is scaled from a last one that collapsed.
        bool isWorthRetrying =
            verdict == Verdict.Rescaled
                ? hasProgressed || !hasRescaled
                : hasProgressed && current.Norm > 1e-9 * progress.StartNorm;
        hasRescaled |= verdict == Verdict.Rescaled;
        if (isWorthRetrying && isGradientSound && accuracy is not { IsExhausted: true })
        {
            progress.Restart(current.Step.Iteration, line.Evaluations, current.Norm);
            GoOn(NextStep.Restart);
        }
        else
        {
            Fail(cause, isGradientSound);
        }
    }

    /// <summary>Rounding is blamed only when the gradient has all but gone.</summary>
    private void Fail(Cause cause, bool isGradientSound)
    {
        bool isSmall = current.Norm <= Math.Max(AccuracyTest.SmallGradient, 1e-4 * progress.StartNorm);
        if (isSmall && isGradientSound && cause != Cause.DomainEdge)
        {
            End(MinimizeStatus.RoundingLimit, Cause.Rounding);
        }
        else if (engine.IsGenerated && current.LargestGradient >= InfiniteSlope)
        {
            End(MinimizeStatus.LineSearchFailed, Cause.BadGradient, IndexOfLargestGradient());
        }
        else
        {
            End(
                MinimizeStatus.LineSearchFailed,
                cause == Cause.GradientDisagrees && engine.IsGenerated ? Cause.None : cause
            );
        }

        BlameKernelsIfWrong();
    }

    private void RefuseStart()
    {
        bool isValueFinite = double.IsFinite(current.Value);
        End(
            MinimizeStatus.NonFiniteStart,
            isValueFinite ? Cause.BadGradient : Cause.BadValue,
            SolveLoop.FirstNonFinite(engine.G, engine.Length)
        );
        BlameKernelsIfWrong();
    }

    private void BlameKernelsIfWrong()
    {
        if (FindDisagreement() is { } disagreement)
        {
            Detail = new TerminationDetail(Cause.KernelsDisagree, Disagreement: disagreement);
        }
    }

    private string? FindDisagreement() =>
        engine.IsGenerated ? new KernelCheck(engine).CompareValueAndSlope(current.Value) : null;

    /// <summary>Takes the gradient again if it may have been taken on a seam, and goes on if that corrects it.</summary>
    private bool TryMendSeam()
    {
        if (!engine.Seams.HasUncheckedTie || !line.TryCountEvaluation())
        {
            return false;
        }

        current.Measure(engine.EvaluateAgain(out GradientProducts products), products);
        if (engine.Seams.HasMendedSeam && current.Norm > Tolerance)
        {
            GoOn(NextStep.Restart);
            return true;
        }

        return false;
    }

    private int IndexOfLargestGradient()
    {
        int index = 0;
        while (index < engine.Length - 1 && Math.Abs(engine.G[index]) != current.LargestGradient)
        {
            index++;
        }

        return index;
    }
}
