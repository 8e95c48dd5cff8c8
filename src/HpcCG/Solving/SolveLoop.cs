using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Ending;
using HpcCG.Evaluation;
using HpcCG.Results;
using HpcCG.Searches;
using HpcCG.Vectors;

namespace HpcCG.Solving;

/// <summary>The iteration of a line-search method: direction, search, accept, test.</summary>
internal sealed class SolveLoop
{
    private readonly SolveContext context;
    private readonly MethodChoice choice;
    private readonly MinimizeOptions options;
    private readonly SolverLine line;
    private readonly Iterate current;
    private readonly Progress progress;
    private readonly Termination termination;
    private int resets;
    private int curvatures;
    private bool hasMissedConditions;

    /// <summary>After a return to the best point, the iteration up to which no step may go uphill, and the returns so far.</summary>
    private (int Until, int Returns) descent;

    public SolveLoop(SolveContext context, MethodChoice choice, int dimension, MinimizeOptions options)
    {
        this.context = context;
        this.options = options;
        this.choice = choice;
        line = new SolverLine(context);
        current = new Iterate(options.Norm);
        Accuracy.AccuracyTest? accuracy = options.GradientTolerance is null
            ? new(context, line, choice, dimension)
            : null;
        Best = new BestPoint(context, current);
        progress = new Progress(context, line, current);
        termination = new Termination(context, line, current, progress, accuracy, choice, options);
    }

    public MinimizeStatus Status => termination.Status;

    /// <summary>Whether the start was evaluated and found finite, so that there is a point to return.</summary>
    public bool HasPoint { get; private set; }

    public BestPoint Best { get; }

    public LoopState State => new(Status, current.Step.Iteration, line.Evaluations, current.Norm, progress.HasMetKinks);

    public MinimizeResult Result =>
        new()
        {
            Status = Status,
            Value = Best.Value,
            GradientNorm = Best.Norm,
            GradientTolerance = termination.Tolerance,
            Iterations = current.Step.Iteration,
            Evaluations = line.Evaluations,
            GradientEvaluations = line.Evaluations - line.ValuesAlone,
            CurvatureEvaluations = curvatures,
            Passes = context.Engine.Passes,
            Restarts = choice.Restarts,
            Resets = resets + choice.Resets,
            Method = Strategy.Name,
            Preconditioned = choice.HasPreconditioned,
            PreconditionerName = Strategy.PreconditionerName,
            Reason = choice.Reason,
            IsUnoptimised = context.Objective.Shape.IsUnoptimised,
            VectorBits = Hardware.VectorBits,
            Threads = context.Engine.Pass.Scheduler.ThreadsUsed,
            Detail = termination.Detail,
            Names = context.Objective.Host.Names,
        };

    public MinimizeOptions EffectiveOptions =>
        options with
        {
            LineSearch = LineSearch,
            FirstStep = FirstStepRule,
            Restart = Strategy.RestartRule,
        };

    private DirectionStrategy Strategy => choice.Current;

    private LineSearch LineSearch => options.LineSearch ?? Strategy.DefaultSearch;

    private FirstStep FirstStepRule =>
        options.FirstStep ?? (Strategy.DeclaresFirstStep ? FirstStep.Automatic : LineSearch.DefaultFirstStep);

    public void Start()
    {
        termination.SupposeException();
        HasPoint = false;
        resets = 0;
        curvatures = 0;
        hasMissedConditions = false;
        descent = default;
        Best.Begin();
        current.Reset(int.CreateSaturating(context.Variables.Dimension));
        Budget budget = new(options.MaxEvaluations, context.Deadline);
        line.BeginSolve(budget, double.NaN);
        choice.BeforeStart();
        double value = context.Engine.EvaluateStart(choice.Needs, out GradientProducts products);
        choice.Begin(wantsCurvature: FirstStepRule == FirstStep.Automatic);
        line.BeginSolve(budget, value);
        current.Measure(value, products);
        HasPoint = current.IsFinite;
        termination.TestStart();
    }

    [MethodImpl(AggressiveOptimization)]
    public void Iterate()
    {
        if (!line.CanGoOn())
        {
            termination.StopWithLine();
            return;
        }

        termination.SupposeException();
        ChooseDirection();
        if (SearchAlongDirection())
        {
            AcceptStep(line.Last);
            termination.TestStep(mayGoOn: Report());
        }
        else
        {
            termination.TestWithoutStep();
        }

        if (Best.IsElsewhere && termination.HasJudgedPoint)
        {
            ReturnToBestPoint();
        }
    }

    /// <summary>Counts evaluations that another method has made within this solve.</summary>
    public void CountEvaluations(int total) => line.Evaluations = total;

    /// <summary>Checks the kernels at the answer, once the solve has ended, if they are to be checked.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Finish()
    {
        if (Status != MinimizeStatus.Running && HasPoint && termination.ChecksKernels)
        {
            context.Engine.LengthenStep(TakeLowestTrial());
            termination.TestAnswer();
        }
    }

    /// <summary>The further step to a trial that was lower than the current point, which becomes the result.</summary>
    public double TakeLowestTrial()
    {
        Trial lowest = line.Lowest;
        line.Forget();
        if (!(lowest.Point.Step > 0 && lowest.Point.Value < current.Value - progress.Noise))
        {
            return 0;
        }

        current.Measure(lowest.Point.Value, lowest.Products);
        return lowest.Point.Step;
    }

    /// <summary>
    /// An ending that speaks of a point cannot stand if a lower one was seen, so the solve goes on from that.
    /// It then goes only downhill for a while, twice as long each time, or it might repeat itself.
    /// </summary>
    private void ReturnToBestPoint()
    {
        if (!Best.IsClearlyLower(progress.Noise))
        {
            Best.Forget();
        }
        else if (line.TryCountEvaluation())
        {
            termination.SupposeException();
            Best.Return();
            line.Forget();
            descent = (current.Step.Iteration + (1 << Math.Min(descent.Returns, 20)), descent.Returns + 1);
            termination.Resume();
        }
        else
        {
            termination.StopWithLine();
        }
    }

    private void ChooseDirection()
    {
        if (termination.Next == NextStep.Proposed)
        {
            // The stopping test has written the direction, which stands for this pass.
            context.Engine.Passes++;
            return;
        }

        resets += hasMissedConditions ? 1 : 0;
        if (hasMissedConditions && termination.Next == NextStep.Continue)
        {
            Strategy.Observe(in current.Step, current.LargestGradient);
        }

        bool hasChanged = choice.Reconsider(in current.Step);
        Strategy.NextDirection(
            in current.Step,
            current.LargestGradient,
            mustRestart: hasChanged || hasMissedConditions || termination.Next == NextStep.Restart
        );
    }

    /// <summary>Searches, falling back on ever plainer directions. The step that it finds is the line's last trial.</summary>
    private bool SearchAlongDirection()
    {
        while (termination.Next != NextStep.Proposed)
        {
            bool isDownhill = Strategy.IsDownhill(in current.Step);
            if (isDownhill && Search())
            {
                return true;
            }

            if (line.MustStop)
            {
                return false;
            }

            line.Forget();
            if (Strategy.FallBack(in current.Step, current.LargestGradient))
            {
                resets++;
            }
            else if (!isDownhill || line.Cause == Cause.GradientDisagrees || !progress.DistrustValues())
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private bool Search()
    {
        line.Begin(current.Value, current.Step.GG, progress.Noise);
        LineSearch search = current.Step.Iteration < descent.Until ? DirectionStrategy.TightSearch : LineSearch;
        line.Ceiling = search.MayGoUphill ? double.PositiveInfinity : line.StartValue;

        // After a restart the last step says nothing of the next.
        StepProducts last = termination.Next == NextStep.Restart ? current.Step with { Iteration = 0 } : current.Step;
        (double first, line.IsFirstStepGuess) =
            Strategy.HasFirstStep && FirstStepRule == FirstStep.Automatic
                ? (Strategy.FirstStep, false)
                : FirstSteps.Choose(FirstStepRule, context, in last, current.LargestGradient, Strategy.IsScaled);
        curvatures += context.Engine.HasTaylor ? 1 : 0;
        line.LongestStep = Strategy.LongestStep();
        double found = line.Lend(search, Math.Min(first, line.LongestStep));
        hasMissedConditions = !(found > 0 && line.Evaluate(found).Value <= line.Ceiling);
        return hasMissedConditions ? ReturnToLowestTrial()
            : options.Accelerate ? Accelerate(line.Last.Point, allowedRise: 0)
            : !IsWorthRefining(line.Last.Point) || Accelerate(line.Last.Point, line.ValueNoise);
    }

    /// <summary>A search that missed its conditions may still have gone downhill.</summary>
    private bool ReturnToLowestTrial()
    {
        bool hasMetKink = line.HasMetKink && Strategy.IsDefault;
        progress.NoteMissedSearch(hasMetKink);
        if (hasMetKink)
        {
            line.ExpectKinks();
        }
        LinePoint lowest = line.Lowest.Point;
        return !line.MustStop
            && lowest.Value < current.Value - line.ValueNoise
            && line.Evaluate(lowest.Step).Value < current.Value;
    }

    private bool IsWorthRefining(LinePoint found) =>
        Strategy.NeedsExactSteps
        && options.LineSearch is null
        && ExactStepRules.IsWorthRefining(line.Origin, found, line.ValueNoise);

    /// <summary>Goes on to the secant step, unless that is worse.</summary>
    private bool Accelerate(LinePoint found, double allowedRise)
    {
        double secant = found.Step * line.Origin.Slope / (line.Origin.Slope - found.Slope);
        return !(secant > 0 && double.IsFinite(secant))
            || line.Evaluate(secant).Value <= Math.Min(found.Value + allowedRise, line.Ceiling)
            || line.Evaluate(found.Step).Value <= line.Ceiling;
    }

    /// <summary>x itself moves later, in the next direction pass, which reads it anyway.</summary>
    private void AcceptStep(in Trial trial)
    {
        if (trial.Point.Value > current.Value + line.ValueNoise && termination.Next != NextStep.Proposed)
        {
            Best.BeforeRise();
        }

        line.NoteStep(trial.Point.Step, current.Value);
        current.Advance(in trial, line.Origin.Slope, line.DirectionNormSquared);
        context.Engine.Accept(trial.Point.Step, ref current.Step);
        line.Forget();
    }

    /// <summary>Tells the callback, and returns whether it wants more.</summary>
    private bool Report()
    {
        if (options.Callback is null)
        {
            return true;
        }

        context.Engine.MoveToAcceptedPoint();
        return options.Callback(
            new IterationState
            {
                X = context.Engine.ViewPoint(),
                Value = current.Value,
                GradientNorm = current.Norm,
                StepLength = current.Step.Alpha,
                Iteration = current.Step.Iteration,
                Evaluations = line.Evaluations,
            }
        );
    }
}
