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

/// <summary>Acts on the verdicts of <see cref="EndingRules"/>: it ends the solve, or says where its next step comes from.</summary>
/// <param name="context">The solve's vectors.</param>
/// <param name="line">Its line, which keeps the budget.</param>
/// <param name="current">Its point.</param>
/// <param name="progress">What it has achieved.</param>
/// <param name="accuracy">The stopping test where the options give no tolerance.</param>
/// <param name="choice">Its method.</param>
/// <param name="options">Its options.</param>
internal sealed class Termination(
    SolveContext context,
    SolverLine line,
    Iterate current,
    Progress progress,
    AccuracyTest? accuracy,
    MethodChoice choice,
    MinimizeOptions options
)
{
    private const int FirstSlowIteration = 64;

    private RunawayWatch runaway;

    public MinimizeStatus Status { get; private set; }

    public TerminationDetail Detail { get; private set; }

    public NextStep Next { get; private set; }

    /// <summary>The user's tolerance, or else the norm at which to test the accuracy.</summary>
    public double Tolerance { get; private set; }

    public bool ChecksKernels =>
        KernelCheck.IsWanted(options, context.Objective.Shape) && context.Objective.IsGenerated;

    /// <summary>Whether the solve has ended on what it found at the current point, and not on a limit.</summary>
    public bool HasJudgedPoint =>
        Status is MinimizeStatus.Converged or MinimizeStatus.RoundingLimit or MinimizeStatus.LineSearchFailed;

    /// <summary>Takes back an ending, since the solve has gone to another point.</summary>
    public void Resume()
    {
        progress.Restart();
        GoOn(NextStep.Restart);
    }

    /// <summary>Until a test says otherwise, the caller's code has thrown.</summary>
    public void SupposeException() => End(MinimizeStatus.Stopped, Cause.Exception);

    public void StopWithLine()
    {
        End(line.Stop);
        Detail =
            line.Stop == MinimizeStatus.Unbounded && progress.IsAtPole() ? Diagnosis.OfFailure(Cause.Pole) : Detail;
    }

    public void TestStart()
    {
        progress.Begin();
        accuracy?.Begin();
        runaway = default;
        Tolerance = options.GradientTolerance ?? Tolerances.SmallGradient;
        Next = NextStep.Restart;
        if (ChecksKernels)
        {
            Diagnosis.CheckStart();
        }

        if (!current.IsFinite)
        {
            (Status, Detail) = (MinimizeStatus.NonFiniteStart, Diagnosis.OfStart());
        }
        else if (current.Norm <= Tolerance)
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

        progress.EndStep();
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
        mayGoOn &= IsBelowIterationLimit;
        bool meetsTolerance =
            current.Norm <= Tolerance
            && !(mayGoOn && accuracy is not null && choice.Current.IsOnItsWay(in current.Step));
        return new StepFacts
        {
            IsUnbounded = line.Stop == MinimizeStatus.Unbounded,
            MeetsTolerance = meetsTolerance,
            MayGoOn = mayGoOn,
            HasStalled =
                (!meetsTolerance || accuracy is { IsExhausted: true })
                && (progress.HasStalled() || (accuracy is not null && choice.Current.HasSettled)),
        };
    }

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
            && accuracy!.TryRescaleSlowRun(current.Value, current.LargestGradient, progress.Noise);
        GoOn(mustRestart ? NextStep.Restart : Next);
    }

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
        if (TryMendTie())
        {
            return;
        }

        if (accuracy is null || progress.HasValueVanished)
        {
            End(MinimizeStatus.Converged);
            Detail = Detail with { Doubt = default };
        }
        else if (!Follow(accuracy.Run(current.Value, current.LargestGradient, progress.Noise, isStuck: false)))
        {
            GoOn(NextStep.Restart);
        }
    }

    /// <summary>Acts on an outcome, unless it is a plain rejection.</summary>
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
            progress.Restart();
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
        if (TryMendTie())
        {
            return;
        }

        StuckFacts stuck = progress.MeasureStuckPoint() with { HasModelSettled = choice.Current.HasSettled };
        Outcome outcome = Outcome.Reject;
        if (accuracy is not null && stuck is { IsGradientSound: true, IsAtPole: false })
        {
            outcome = accuracy.Run(
                current.Value,
                current.LargestGradient,
                progress.Noise,
                isStuck: true,
                stuck.IsRoundingPlausible
            );
            if (Follow(outcome))
            {
                return;
            }
        }

        progress.WasRescaled |= outcome == Outcome.Rescaled;
        if (EndingRules.IsWorthRetrying(stuck, outcome == Outcome.Rescaled) && accuracy is not { IsExhausted: true })
        {
            progress.Restart();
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

    /// <summary>Takes the gradient again if it may have been taken on a tie, and goes on if that corrects it.</summary>
    private bool TryMendTie()
    {
        if (!context.Objective.Ties.HasUncheckedTie || !line.TryCountEvaluation())
        {
            return false;
        }

        current.Measure(context.Engine.EvaluateAgain(out GradientProducts products), products);
        if (context.Objective.Ties.HasMendedTie && current.Norm > Tolerance)
        {
            GoOn(NextStep.Restart);
            return true;
        }

        return false;
    }
}
