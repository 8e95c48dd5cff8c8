using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Constrained;
using HpcCG.Directions;
using HpcCG.Directions.Tracing;
using HpcCG.Evaluation;
using HpcCG.Methods;
using HpcCG.Solving;
using HpcCG.Threading;

namespace HpcCG;

/// <summary>
/// Solves many problems of one size, allocating nothing after the first. It can also run an iteration at a time.
/// One thread may use it at a time.
/// </summary>
public sealed unsafe class Solver
{
    private readonly SolveContext context;
    private readonly MinimizeOptions options;
    private readonly SolveLoop run;
    private readonly IMethod method;
    private readonly MultiplierStore?[] stores = new MultiplierStore?[2];
    private bool isBusy;
    private bool hasStarted;
    private KinkWatch kinks;

    /// <summary>Whether the solve that is not the loop's has taken over from it, to remove kinks.</summary>
    private bool isRelaxing;

    /// <summary>The solve that is running or has just ended, if it is not that of the loop.</summary>
    private ConstrainedSolve? constrained;

    /// <summary>Prepares for problems with a number of variables.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="method">A formula or another method; by default, <see cref="Methods.Auto"/>.</param>
    /// <param name="options">Tolerance, limits, bounds and the rest.</param>
    /// <exception cref="ArgumentException">An argument makes no sense, or the method cannot honour the options.</exception>
    public Solver(int dimension, IMethod? method = null, MinimizeOptions? options = null)
        : this(dimension, method, options, new SolveContext()) => IsWarm = true;

    internal Solver(int dimension, IMethod? method, MinimizeOptions? options, SolveContext context)
    {
        Dimension = Require.InRange(dimension, context.Variables.Ranks.ArePartitioned ? 0 : 1, Array.MaxLength - 1024);
        this.options = options ?? Defaults;
        this.context = context;
        OptionsCheck.Run(this.options, dimension);
        this.method = method ?? Auto.Instance;
        run = new SolveLoop(
            context,
            Choose(this.method, context, dimension, this.options),
            dimension,
            this.options
        );
    }

    /// <summary>The number of variables.</summary>
    public int Dimension { get; }

    /// <summary>The state of the solve: <see cref="MinimizeStatus.Running"/> between steps, and then how it ended.</summary>
    public MinimizeResult Result => hasStarted ? constrained?.Result ?? run.Result : throw NotStarted();

    /// <summary>The best point so far of a solve begun by <see cref="Start{TObjective}"/>. The next step overwrites it.</summary>
    public ReadOnlySpan<double> X =>
        !hasStarted ? throw NotStarted()
        : constrained is null ? run.Best.Point
        : constrained.Point;

    /// <summary>The options, with the line search, first step and restart rule that the method now uses filled in.</summary>
    public MinimizeOptions EffectiveOptions => run.EffectiveOptions;

    internal int VectorsLent => context.Memory.VectorsLent;

    internal int Orderings => constrained?.Orderings ?? context.Matrices.Sparse.Orderings;

    /// <summary>Whether one solve with constraints may start from what the last one found. If not, each result owns its multipliers.</summary>
    internal bool IsWarm { get; init; }

    private ConstrainedSolve Constrained => (ConstrainedSolve)(context.Constrained ??= new ConstrainedSolve(context));

    private static MinimizeOptions Defaults { get; } = new();

    /// <summary>Minimises an objective.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="x">The start. Afterwards it is the best point found, even if the objective threw.</param>
    public MinimizeResult Minimize<TObjective>(TObjective objective, Span<double> x)
        where TObjective : IObjective
    {
        CheckIdle(x.Length);
        Bind(objective);
        fixed (double* point = x)
        {
            return constrained is null ? Solve(point) : SolveConstrained(x);
        }
    }

    /// <summary>Minimises a function whose gradient is written by hand.</summary>
    /// <inheritdoc cref="Minimize{TObjective}"/>
    public MinimizeResult Minimize(GradientFunction objective, Span<double> x) =>
        Minimize(new FunctionObjective(objective), x);

    /// <summary>Evaluates the start, ready for <see cref="Step"/>.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="x">The start, which is copied. Read the current point from <see cref="X"/>.</param>
    public void Start<TObjective>(TObjective objective, ReadOnlySpan<double> x)
        where TObjective : IObjective
    {
        CheckIdle(x.Length);
        Bind(objective);
        isBusy = true;
        try
        {
            if (constrained is not null)
            {
                BeginConstrained(x);
                constrained.Read();
                return;
            }

            fixed (double* point = x)
            {
                Begin(point, mayBorrow: false);
                run.Finish();
            }
        }
        finally
        {
            isBusy = false;
        }
    }

    /// <summary>Evaluates the start of a function whose gradient is written by hand, ready for <see cref="Step"/>.</summary>
    /// <inheritdoc cref="Start{TObjective}"/>
    public void Start(GradientFunction objective, ReadOnlySpan<double> x) => Start(new FunctionObjective(objective), x);

    /// <summary>Takes one iteration, unless the solve has ended.</summary>
    /// <returns>Whether there is more to do.</returns>
    public bool Step()
    {
        CheckIdle(Dimension);
        if (Result.Status != MinimizeStatus.Running)
        {
            return false;
        }

        isBusy = true;
        try
        {
            if (constrained is null)
            {
                StepLoop();
                RelaxIfStalled();
            }
            else
            {
                StepConstrained();
            }

            constrained?.Read();
            return Result.Status == MinimizeStatus.Running;
        }
        finally
        {
            isBusy = false;
        }
    }

    internal MinimizeResult MinimizeHosted(ObjectiveHost host, Span<double> x)
    {
        context.Objective.BindHost(host);
        fixed (double* point = x)
        {
            return Solve(point);
        }
    }

    private static MethodChoice Choose(IMethod method, SolveContext context, int dimension, MinimizeOptions options) =>
        method is Auto auto
            ? auto.CreateChoice(context, dimension, options)
            : new MethodChoice(CreateStrategy(method, context, dimension, options));

    private static DirectionStrategy CreateStrategy(
        IMethod method,
        SolveContext context,
        int dimension,
        MinimizeOptions options
    ) =>
        method switch
        {
            IFormula formula => new FormulaStrategy(
                context,
                formula,
                options,
                isAuto: false,
                Preconditioning.PreconditionerState.For(context, options.Preconditioner, isAuto: false)
            ),
            ITracedFormula when options.Preconditioner is { IsNone: false } => throw Require.Bad(
                nameof(options.Preconditioner),
                $"'{method.Name}' is more than arithmetic on the last step's dot products, so it takes no Preconditioner. Scale its direction by components instead."
            ),
            ITracedFormula formula => new TracedFormulaStrategy(context, formula, options),
            IStrategyFactory when options.Preconditioner is { IsNone: false } => throw Require.Bad(
                nameof(options.Preconditioner),
                $"'{method.Name}' builds its own scaling and takes no Preconditioner. Use a formula or the default method."
            ),
            IStrategyFactory factory => factory.CreateStrategy(context, dimension, options),
            _ => throw Require.Bad(
                nameof(method),
                $"'{method.Name}' is not a method that can be run. Declare it with [Formula], or use a type from HpcCG.Methods."
            ),
        };

    private static InvalidOperationException NotStarted() => new("No solve has been started.");

    private void CheckIdle(int length)
    {
        if (isBusy)
        {
            throw new InvalidOperationException(
                "This solver is in the middle of a solve. Use another for a nested or parallel one."
            );
        }

        if (length != Dimension)
        {
            throw Require.Bad("x", $"x has {length} elements, and the solver was made for {Dimension}.");
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Bind<TObjective>(TObjective objective)
        where TObjective : IObjective
    {
        context.Objective.Bind(objective);
        (constrained, isRelaxing) = (null, false);
        if (ConstraintSource.IsIn(objective))
        {
            hasStarted = false;
            ConstraintCheck.Run(method, options);
            constrained = Constrained;
            constrained.Bind(objective);
        }
    }

    private void StepLoop()
    {
        try
        {
            run.Iterate();
            run.Finish();
        }
        finally
        {
            SettlePoint();
        }
    }

    private void SettlePoint()
    {
        if (run.Status != MinimizeStatus.Running)
        {
            context.Engine.LengthenStep(run.TakeLowestTrial());
        }

        context.Engine.MoveToAcceptedPoint();
    }

    private void RelaxIfStalled()
    {
        if (kinks.HasStalled(run.State))
        {
            SettlePoint();
            (constrained, isRelaxing) = (Constrained, true);
            constrained.BindKinks();
            constrained.Multipliers = null;
            constrained.Start(run.Best.Point, options, (run.State.Iterations, run.State.Evaluations), mayBeWarm: false);
            ResumeIfNoBetter();
        }
    }

    private void StepConstrained()
    {
        constrained!.Iterate();
        ResumeIfNoBetter();
    }

    /// <summary>Slacks fail where a weight is negative, and may lead to a higher minimum. The loop then goes on as it was.</summary>
    private void ResumeIfNoBetter()
    {
        if (isRelaxing && constrained!.Status != MinimizeStatus.Running && !constrained.HasImprovedOn(run.Best.Value))
        {
            run.CountEvaluations(constrained.Result.Evaluations);
            constrained.Release();
            (constrained, isRelaxing) = (null, false);
        }
    }

    /// <summary>Runs the loop to its end, with slacks for a while if it stalls.</summary>
    private void IterateAmongKinks()
    {
        while ((constrained?.Status ?? run.Status) == MinimizeStatus.Running)
        {
            if (constrained is null)
            {
                run.Iterate();
                RelaxIfStalled();
            }
            else
            {
                StepConstrained();
            }
        }
    }

    private void BeginConstrained(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            _ = double.IsFinite(x[i]) ? 0 : throw NotFinite(i, x[i]);
        }

        context.Deadline.Begin(options.TimeLimit, options.StartedAt, options.CancellationToken);
        context.Objective.Begin(options);
        (stores[0], stores[1]) = (IsWarm ? stores[1] ?? new() : new(), stores[0] ?? (IsWarm ? new() : null));
        constrained!.Multipliers = stores[0];
        hasStarted = true;
        constrained.Start(x, options, done: default, IsWarm);
    }

    private MinimizeResult SolveConstrained(Span<double> x)
    {
        ConstrainedSolve solve = constrained!;
        isBusy = true;
        try
        {
            BeginConstrained(x);
            while (solve.Status == MinimizeStatus.Running)
            {
                solve.Iterate();
            }
        }
        finally
        {
            if (hasStarted && solve.HasPoint)
            {
                solve.Point.CopyTo(x);
            }

            solve.Release();
            context.Objective.Release();
            isBusy = false;
        }

        return solve.Result;
    }

    private static ArgumentException NotFinite(int index, double value) =>
        Require.Bad("x", $"The start must be finite, but x[{index}] is {value}.");

    private void Begin(double* x, bool mayBorrow)
    {
        hasStarted = false;
        if (!context.Load(x, Dimension, options, mayBorrow))
        {
            int index = Ending.Diagnosis.FirstNonFinite(x, Dimension);
            throw NotFinite(index, x[index]);
        }

        hasStarted = true;
        kinks.Begin(
            (context.Objective.Shape.Lagrangian & LagrangianTraits.HasKinks) != 0
                && method is Auto
                && !context.Objective.IsCollective
                && ConstraintCheck.SearchOptionIn(options) is null
        );
        run.Start();
    }

    private MinimizeResult Solve(double* x)
    {
        isBusy = true;
        int counted = 0;
        try
        {
            Begin(x, mayBorrow: true);
            counted = context.Engine.Pass.Scheduler.IsLarge ? 1 : 0;
            WorkerPool.CountSolves(counted);
            if (kinks.IsOn)
            {
                IterateAmongKinks();
            }

            while (constrained is null && run.Status == MinimizeStatus.Running)
            {
                run.Iterate();
            }

            run.Finish();
        }
        finally
        {
            if (hasStarted && run.HasPoint)
            {
                context.Engine.LengthenStep(run.TakeLowestTrial());
                run.Best.CopyTo(x);
            }

            if (constrained is { Status: not MinimizeStatus.Running } && constrained.HasImprovedOn(run.Best.Value))
            {
                constrained.Point.CopyTo(new Span<double>(x, Dimension));
            }

            constrained?.Release();
            WorkerPool.CountSolves(-counted);
            context.Objective.Release();
            isBusy = false;
        }

        return Result;
    }
}
