using HpcCG.CompilerServices;
using HpcCG.Steering;
using HpcCG.Vectors;

namespace HpcCG.Solving;

/// <summary>The iteration: choose a direction, search along it, accept a step, and decide whether that is the end.</summary>
internal sealed unsafe class Run(Engine engine, Helm helm, MinimizeOptions options)
{
    private const double DefaultTolerance = 1e-6;

    private readonly SolverLine line = new(engine);
    private readonly LineSearch search = options.LineSearch ?? helm.DefaultSearch;
    private StepProducts step;
    private Progress progress;
    private Clue clue;
    private double largestGradient;
    private double norm;
    private double tolerance;
    private int resets;
    private int badIndex;
    private bool mustRetreat;

    public MinimizeStatus Status { get; private set; }

    /// <summary>Whether the start was evaluated and found finite, so that there is a point to return.</summary>
    public bool HasPoint { get; private set; }

    public MinimizeResult Result => new()
    {
        Status = Status,
        Value = step.F,
        GradientNorm = norm,
        GradientTolerance = tolerance,
        Iterations = step.Iteration,
        Evaluations = line.Evaluations,
        Passes = engine.Passes,
        Restarts = helm.Restarts,
        Resets = resets + helm.Resets,
        Method = helm.Name,
        Preconditioned = helm.HasPreconditioned,
        VectorBits = Hardware.VectorBits,
        Threads = engine.Pass.ThreadsUsed,
        Clue = clue,
        BadIndex = badIndex,
    };

    private FirstStep FirstStepRule => options.FirstStep ?? search.DefaultFirstStep;

    public void Start()
    {
        (Status, HasPoint, clue, resets, mustRetreat) = (MinimizeStatus.Stopped, false, Clue.Exception, 0, false);
        (step, norm) = (new StepProducts { F = double.NaN, Dimension = engine.Length }, double.NaN);
        Budget budget = new(options);
        helm.Begin(wantsCurvature: FirstStepRule == FirstStep.Automatic);
        line.BeginSolve(budget, double.NaN);
        double value = engine.EvaluateStart(helm.Needs, out Products products);
        line.BeginSolve(budget, value);
        Measure(value, products);
        (progress, tolerance) = (new Progress(value, norm), options.GradientTolerance ?? DefaultTolerance * Math.Min(1, norm));
        HasPoint = double.IsFinite(value) && double.IsFinite(norm);
        (Status, clue) = HasPoint ? (Verdict(), Clue.None) : (MinimizeStatus.NonFiniteStart, double.IsFinite(value) ? Clue.BadGradient : Clue.BadValue);
        badIndex = clue == Clue.BadGradient ? FirstNonFinite(engine.G, engine.Length) : 0;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Iterate()
    {
        if (!line.CanGoOn())
        {
            Status = line.Stop;
            return;
        }

        // Until the iteration ends in order, the caller's code has thrown.
        (Status, clue) = (MinimizeStatus.Stopped, Clue.Exception);
        resets += mustRetreat ? 1 : 0;
        helm.Steer(in step, largestGradient, afresh: mustRetreat || step.Iteration == 0);
        MinimizeStatus status = FindStep() ? AfterStep() : line.MustStop ? line.Stop : Diagnose();
        (Status, clue) = (status, clue == Clue.Exception ? Clue.None : clue);
    }

    /// <summary>The further step to a trial that was lower than the current point, which becomes the result.</summary>
    public double TakeLowestTrial()
    {
        Trial lowest = line.Lowest;
        line.Forget();
        if (!(lowest.Point.Step > 0 && lowest.Point.Value < step.F - progress.Noise))
        {
            return 0;
        }

        Measure(lowest.Point.Value, lowest.Products);
        return lowest.Point.Step;
    }

    public static int FirstNonFinite(double* vector, int length)
    {
        int index = 0;
        while (index < length - 1 && double.IsFinite(vector[index]))
        {
            index++;
        }

        return index;
    }

    /// <summary>Searches, falling back on ever plainer directions, and accepts what it finds.</summary>
    private bool FindStep()
    {
        while (true)
        {
            bool isDownhill = helm.IsDownhill(in step);
            if (isDownhill && Search())
            {
                return true;
            }

            if (line.MustStop)
            {
                return false;
            }

            line.Forget();
            if (helm.Retreat(in step, largestGradient))
            {
                resets++;
            }
            else if (!isDownhill || line.Clue == Clue.GradientDisagrees || !progress.DistrustValues())
            {
                return false;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private bool Search()
    {
        line.Begin(step.F, step.GG, progress.Noise);
        (double first, line.IsFirstStepGuess) = FirstSteps.Choose(FirstStepRule, engine, in step, largestGradient, helm.IsScaled);
        double found = search.Search(line, first);
        mustRetreat = !(found > 0 && line.At(found).Value <= line.Ceiling);
        if (mustRetreat)
        {
            // A search that missed its conditions may still have gone downhill.
            LinePoint lowest = line.Lowest.Point;
            if (line.MustStop || !(lowest.Value < step.F - line.ValueNoise) || !(Hold(lowest.Step).Value < step.F))
            {
                return false;
            }
        }
        else if (options.Accelerate && !Accelerate(line.Last.Point))
        {
            return false;
        }

        Accept(line.Last);
        return true;
    }

    /// <summary>Makes the engine hold the gradient at a step that has been evaluated before.</summary>
    private LinePoint Hold(double alpha) => line.Last.Point.Step == alpha ? line.Last.Point : line.Revisit(alpha);

    private bool Accelerate(LinePoint found)
    {
        double secant = found.Step * line.Origin.Slope / (line.Origin.Slope - found.Slope);
        return !(secant > 0 && double.IsFinite(secant)) || line.At(secant).Value <= found.Value || Hold(found.Step).Value <= line.Ceiling;
    }

    private void Accept(in Trial trial)
    {
        (step.PreviousF, step.PP, step.PD, step.DD) = (step.F, step.GG, line.Origin.Slope, line.DirectionNormSquared);
        (step.Alpha, step.GY, step.YY, step.GD) = (trial.Point.Step, trial.Products.GY, trial.Products.YY, trial.Point.Slope);
        step.Iteration++;
        Measure(trial.Point.Value, trial.Products);
        engine.Accept(step.Alpha, ref step);
        line.Forget();
    }

    private void Measure(double value, in Products products)
    {
        (step.F, step.GG, largestGradient) = (value, products.GG, products.Largest);

        // The sum of squares can overflow or underflow where the largest element does not.
        norm = double.IsNaN(products.GG) ? double.NaN
            : options.Norm == NormKind.Maximum || double.IsInfinity(products.GG) ? products.Largest
            : Math.Max(products.Largest, Math.Sqrt(products.GG));
    }

    private MinimizeStatus AfterStep()
    {
        bool goesOn = options.Callback?.Invoke(new IterationState
        {
            X = new ReadOnlySpan<double>(engine.X, engine.Length),
            Value = step.F,
            GradientNorm = norm,
            StepLength = step.Alpha,
            Iteration = step.Iteration,
            Evaluations = line.Evaluations,
        }) ?? true;
        MinimizeStatus verdict = line.Stop == MinimizeStatus.Unbounded ? MinimizeStatus.Unbounded : Verdict();
        return verdict != MinimizeStatus.Running ? verdict
            : !goesOn ? MinimizeStatus.Stopped
            : progress.HasStalled(step.Iteration, line.Evaluations, step.F, norm) ? Diagnose()
            : MinimizeStatus.Running;
    }

    private MinimizeStatus Verdict() =>
        norm <= tolerance ? MinimizeStatus.Converged : step.Iteration >= options.MaxIterations ? MinimizeStatus.IterationLimit : MinimizeStatus.Running;

    /// <summary>Why there is no more progress. Rounding is blamed only when the gradient has all but gone.</summary>
    private MinimizeStatus Diagnose()
    {
        bool hasVanished = norm <= 1e-12 * progress.StartNorm;
        bool isSmall = norm <= Math.Max(DefaultTolerance, 1e-4 * progress.StartNorm);
        if (!isSmall || line.Clue == Clue.DomainEdge || (line.Clue == Clue.GradientDisagrees && !engine.HasCurvature && !hasVanished))
        {
            // A generated gradient is not wrong.
            clue = line.Clue == Clue.GradientDisagrees && engine.HasCurvature ? Clue.None : line.Clue;
            return MinimizeStatus.LineSearchFailed;
        }

        clue = Clue.Rounding;
        return options.GradientTolerance is null && (hasVanished || norm <= DefaultTolerance) ? MinimizeStatus.Converged : MinimizeStatus.RoundingLimit;
    }
}
