using HpcCG.Accuracy;
using HpcCG.Directions;
using HpcCG.Evaluation;
using HpcCG.Results;
using HpcCG.Vectors;

namespace HpcCG.Ending;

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

/// <summary>Gathers the facts that <see cref="EndingRules"/> judges, and acts on the verdicts.</summary>
/// <param name="context">The solve's vectors.</param>
/// <param name="line">Its line, which keeps the budget.</param>
/// <param name="current">Its point.</param>
/// <param name="accuracy">The stopping test where the options give no tolerance.</param>
/// <param name="choice">Its method.</param>
/// <param name="options">Its options.</param>
internal sealed class Termination(
    SolveContext context,
    SolverLine line,
    Iterate current,
    AccuracyTest? accuracy,
    MethodChoice choice,
    MinimizeOptions options
)
{
    private const int FirstSlowIteration = 64;

    /// <summary>A search or two may take rounding for a kink.</summary>
    private const int KinksToBelieve = 3;

    private double leastGain;
    private Progress progress;
    private double startValue;
    private double valueWhenLastStuck;
    private bool hasRescaled;
    private RunawayWatch runaway;
    private int kinksMet;

    public MinimizeStatus Status { get; private set; }

    public TerminationDetail Detail { get; private set; }

    public NextStep Next { get; private set; }

    /// <summary>The user's tolerance, or else the norm at which to test the accuracy.</summary>
    public double Tolerance { get; private set; }

    public double Noise => progress.Noise;

    public bool ChecksKernels =>
        KernelCheck.IsWanted(options, context.Objective.Shape) && context.Objective.IsGenerated;

    /// <summary>Until a test says otherwise, the caller's code has thrown.</summary>
    public void SupposeException() => End(MinimizeStatus.Stopped, Cause.Exception);

    public void StopWithLine()
    {
        End(line.Stop);
        Detail = line.Stop == MinimizeStatus.Unbounded && IsAtPole() ? Diagnosis.OfFailure(Cause.Pole) : Detail;
    }

    public bool DistrustValues() => progress.DistrustValues();

    /// <summary>With a small gradient, searches that miss their conditions can creep on through rounding for ever.</summary>
    public void NoteMissedSearch()
    {
        progress.NoteScatter(line.Scatter);
        if (line.HasMetKink && choice.Current.IsDefault)
        {
            kinksMet++;
            line.ExpectKinks();
        }

        leastGain = current.Norm <= Tolerances.SmallGradient ? Tolerances.LeastGainAfterMiss : UsualGain;
    }

    public void TestStart()
    {
        startValue = current.Value;
        hasRescaled = false;
        runaway = default;
        kinksMet = 0;
        leastGain = Tolerances.LeastGain;
        valueWhenLastStuck = current.Value;
        progress = new Progress(current.Value, current.Norm);
        Tolerance = options.GradientTolerance ?? Tolerances.SmallGradient;
        accuracy?.Begin();
        Next = NextStep.Restart;
        if (context.Objective.Shape.MayReadWrittenData && ChecksKernels)
        {
            new KernelCheck(context).CheckWrittenData();
        }

        if (!current.IsFinite)
        {
            (Status, Detail) = (MinimizeStatus.NonFiniteStart, Diagnosis.OfStart());
            return;
        }

        if (ChecksKernels && Diagnosis.FindDisagreement() is { } disagreement)
        {
            throw new InvalidOperationException(disagreement);
        }

        if (current.Norm <= Tolerance)
        {
            TestSmallGradient();
        }
        else
        {
            GoOn(NextStep.Restart);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void TestStep(bool mayGoOn)
    {
        Next = Next == NextStep.Proposed ? NextStep.Restart : NextStep.Continue;
        switch (EndingRules.AfterStep(MeasureStep(mayGoOn)))
        {
            case StepVerdict.Unbounded:
                StopWithLine();
                break;
            case StepVerdict.TestSmallGradient:
                TestSmallGradient();
                break;
            case StepVerdict.TestStuckPoint:
                TestWhenStuck();
                break;
            case StepVerdict.GoOn when IsReviewDue:
                Review();
                break;
            default:
                GoOn(Next);
                break;
        }

        leastGain = UsualGain;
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
        (Status, Detail) = Diagnosis.OfAnswer() is { } fault
            ? (MinimizeStatus.LineSearchFailed, fault)
            : (status, detail);
    }

    private Diagnosis Diagnosis => new(context, current);

    private bool IsBelowIterationLimit => current.Step.Iteration < options.MaxIterations;

    /// <summary>A point that is about to be tested is no stall, until the tests have stopped helping.</summary>
    [MethodImpl(AggressiveInlining)]
    private StepFacts MeasureStep(bool mayGoOn)
    {
        bool meetsTolerance = current.Norm <= Tolerance;
        return new StepFacts
        {
            IsUnbounded = line.Stop == MinimizeStatus.Unbounded,
            MeetsTolerance = meetsTolerance,
            MayGoOn = mayGoOn && IsBelowIterationLimit,
            HasStalled =
                (!meetsTolerance || accuracy is { IsExhausted: true })
                && progress.HasStalled(
                    current.Step.Iteration,
                    line.Evaluations,
                    current.Value,
                    current.Norm,
                    leastGain
                ),
        };
    }

    private double UsualGain => kinksMet >= KinksToBelieve ? Tolerances.LeastGainAmongKinks : Tolerances.LeastGain;

    private bool IsReviewDue =>
        accuracy is not null
        && current.Step.Iteration >= RunawayWatch.FirstIteration
        && int.IsPow2(current.Step.Iteration);

    /// <summary>Looks at a long run whenever its iterations have doubled.</summary>
    private void Review()
    {
        if (choice.Current.IsDefault && runaway.Review(context, current) is not Cause.None and var cause)
        {
            (Status, Detail) = (MinimizeStatus.Unbounded, Diagnosis.OfFailure(cause));
            return;
        }

        bool mustRestart =
            current.Step.Iteration >= FirstSlowIteration
            && accuracy!.TryRescaleSlowRun(current.Value, current.LargestGradient, Noise);
        GoOn(mustRestart ? NextStep.Restart : Next);
    }

    private bool IsAtPole() =>
        EndingRules.IsPole(current.Norm / progress.StartNorm, Diagnosis.Sensitivity, startValue - current.Value);

    private void End(MinimizeStatus status, Cause cause = Cause.None, int variable = 0)
    {
        Status = status;
        Detail = new TerminationDetail(cause, variable)
        {
            IsGenerated = context.Objective.IsGenerated,
            Doubt = status == MinimizeStatus.Unbounded ? default : accuracy?.Doubt ?? default,
        };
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
            Math.Abs(current.Value) <= Tolerances.VanishedValue * Math.Abs(startValue)
            && (current.Step.Iteration > 0 || (current.Norm == 0 && !context.Objective.IsGenerated));
        if (accuracy is null || hasVanished)
        {
            End(MinimizeStatus.Converged);
            Detail = Detail with { Doubt = default };
        }
        else if (!Follow(accuracy.Run(current.Value, current.LargestGradient, Noise, isStuck: false)))
        {
            GoOn(NextStep.Restart);
        }
    }

    /// <summary>Acts on a outcome, unless it is a plain rejection.</summary>
    private bool Follow(Outcome outcome)
    {
        if (line.MustStop)
        {
            StopWithLine();
            return true;
        }

        if (outcome == Outcome.Polish)
        {
            Polish();
            return true;
        }

        if (outcome != Outcome.Move)
        {
            line.Forget();
        }

        if (outcome is Outcome.Accept or Outcome.AcceptAtRoundingLimit)
        {
            Cause cause =
                accuracy!.FlatVariable is not null ? Cause.Plateau
                : outcome == Outcome.Accept ? Cause.None
                : Cause.Rounding;
            End(MinimizeStatus.Converged, cause, accuracy.FlatVariable ?? 0);
            return true;
        }

        Tolerance = current.Norm > 0 ? Math.Min(Tolerance, Tolerances.FallBeforeRetest * current.Norm) : Tolerance;
        if (outcome == Outcome.Move)
        {
            progress.Restart(current.Step.Iteration, line.Evaluations, current.Norm);
            GoOn(NextStep.Proposed);
        }

        return outcome == Outcome.Move;
    }

    /// <summary>This is no step of the method, so it counts as no iteration.</summary>
    private void Polish()
    {
        current.Measure(line.Last.Point.Value, line.Last.Products);
        context.Engine.Accept(line.Last.Point.Step, ref current.Step);
        line.Forget();
        if (current.Norm <= Tolerances.SmallGradient)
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
        double fall = valueWhenLastStuck - current.Value;
        valueWhenLastStuck = current.Value;
        if (TryMendSeam())
        {
            return;
        }

        StuckFacts stuck = MeasureStuckPoint(
            hasProgressed: fall > Math.Max(Tolerances.ClearOfNoise * Noise, UsualGain * Math.Abs(current.Value))
        );
        Outcome outcome = Outcome.Reject;
        if (accuracy is not null && stuck is { IsGradientSound: true, IsAtPole: false })
        {
            outcome = accuracy.Run(
                current.Value,
                current.LargestGradient,
                Noise,
                isStuck: true,
                stuck.IsRoundingPlausible
            );
            if (Follow(outcome))
            {
                return;
            }
        }

        hasRescaled |= outcome == Outcome.Rescaled;
        if (EndingRules.IsWorthRetrying(stuck, outcome == Outcome.Rescaled) && accuracy is not { IsExhausted: true })
        {
            progress.Restart(current.Step.Iteration, line.Evaluations, current.Norm);
            GoOn(NextStep.Restart);
            return;
        }

        Fail(stuck);
    }

    private void Fail(in StuckFacts stuck)
    {
        int variable = 0;
        bool isOnKink =
            stuck is { IsGradientSound: true, IsAtPole: false } && new KinkProbe(context, line).Finds(out variable);
        (MinimizeStatus status, Cause cause) = EndingRules.Failure(stuck with { IsOnKink = isOnKink });
        (Status, Detail) = (status, Diagnosis.OfFailure(cause, variable));
        Detail = Detail with { Doubt = status == MinimizeStatus.RoundingLimit ? accuracy?.Doubt ?? default : default };
    }

    private StuckFacts MeasureStuckPoint(bool hasProgressed) =>
        new(current.Norm, progress.StartNorm)
        {
            SearchCause = line.Cause,
            IsGenerated = context.Objective.IsGenerated,
            HasInfiniteSlope = current.LargestGradient >= Tolerances.InfiniteSlope,
            IsStillAtStart = current.Value >= startValue - Noise,
            HasProgressed = hasProgressed,
            IsAtPole = IsAtPole(),
            WasRescaled = hasRescaled,
        };

    /// <summary>Takes the gradient again if it may have been taken on a seam, and goes on if that corrects it.</summary>
    private bool TryMendSeam()
    {
        if (!context.Objective.Seams.HasUncheckedTie || !line.TryCountEvaluation())
        {
            return false;
        }

        current.Measure(context.Engine.EvaluateAgain(out GradientProducts products), products);
        if (context.Objective.Seams.HasMendedSeam && current.Norm > Tolerance)
        {
            GoOn(NextStep.Restart);
            return true;
        }

        return false;
    }
}
