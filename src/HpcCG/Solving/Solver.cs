using System.Diagnostics.CodeAnalysis;
using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Constrained;
using HpcCG.Evaluation;
using HpcCG.Methods;
using HpcCG.Parameters;
using HpcCG.Solving;
using HpcCG.Threading;

namespace HpcCG;

/// <summary>
/// Solves many problems of one size, allocating nothing after the first. It can also run an iteration at a time.
/// One thread may use it at a time.
/// </summary>
public sealed unsafe partial class Solver
{
    private readonly SolveContext context;
    private readonly MinimizeOptions options;
    private readonly FixedParameters? fixedParameters;
    private readonly SolveLoop run;
    private readonly IMethod method;
    private bool isBusy;
    private bool hasStarted;

    /// <summary>Prepares for problems with a number of variables.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="method">A formula or another method; by default, <see cref="Methods.Auto"/>.</param>
    /// <param name="options">Tolerance, limits, bounds and the rest.</param>
    /// <exception cref="ArgumentException">An argument makes no sense, or the method cannot honour the options.</exception>
    public Solver(int dimension, IMethod? method = null, MinimizeOptions? options = null)
        : this(dimension, method, options, new SolveContext()) => IsWarm = true;

    /// <summary>Prepares for the default method.</summary>
    /// <inheritdoc cref="Solver(int, IMethod, MinimizeOptions)"/>
    [OverloadResolutionPriority(-1)]
    public Solver(int dimension, MinimizeOptions options)
        : this(dimension, null, options) { }

    /// <summary>Prepares for a published algorithm.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="preset">A method with its paper's settings.</param>
    [OverloadResolutionPriority(-1)]
    public Solver(int dimension, Preset preset)
        : this(dimension, Require.NotNull(preset).Method, preset.Options) { }

    internal Solver(int dimension, IMethod? method, MinimizeOptions? options, SolveContext context)
    {
        Dimension = Require.InRange(dimension, context.Variables.Ranks.ArePartitioned ? 0 : 1, Array.MaxLength - 1024);
        options ??= Defaults;
        OptionsCheck.Run(options, dimension);
        fixedParameters = options.Fixed.Count == 0 ? null : new(options, dimension);
        this.options = fixedParameters?.Options ?? options;
        this.context = context;
        this.method = method ?? Auto.Instance;
        run = new SolveLoop(
            context,
            MethodFactory.Choose(this.method, context, dimension, this.options),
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
    public MinimizeOptions EffectiveOptions => fixedParameters?.Restore(run.EffectiveOptions) ?? run.EffectiveOptions;

    internal int VectorsLent => context.Memory.VectorsLent;

    internal int Orderings => constrained?.Orderings ?? context.Matrices.Sparse.Orderings;

    private MinimizeOptions GivenOptions => fixedParameters?.Restore(options) ?? options;

    private static MinimizeOptions Defaults { get; } = new();

    /// <summary>Minimises an objective.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="x">The start. Afterwards it is the best point found, even if the objective threw.</param>
    public MinimizeResult Minimize<TObjective>(TObjective objective, Span<double> x)
        where TObjective : IObjective
    {
        CheckIdle(x.Length);
        Bind(objective, x);
        fixed (double* point = x)
        {
            return constrained is null ? Solve(point) : SolveConstrained(x);
        }
    }

    /// <summary>Minimises a function whose gradient is written by hand.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double})"/>
    public MinimizeResult Minimize(GradientFunction objective, Span<double> x) =>
        Minimize(new FunctionObjective(objective), x);

    /// <summary>Minimises a function that has no gradient, by <see cref="FiniteDifferences"/>. Each call allocates an array for it.</summary>
    /// <inheritdoc cref="Minimize{TObjective}(TObjective, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public MinimizeResult Minimize(Func<double[], double> objective, Span<double> x) =>
        Minimize(FiniteDifferences.OfArrays(objective, x), x);

    /// <summary>Minimises an objective whose variables are a record. Converting that allocates, which a span of the same numbers does not.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="start">The start.</param>
    public MinimizeResult<TParameters> Minimize<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters>(
        IObjective<TParameters> objective,
        TParameters start
    )
    {
        MinimizeOptions given = GivenOptions;
        double[] x = RecordSolve.Start(objective, start, given);
        return RecordSolve.End(objective, x, given, Minimize(objective, x.AsSpan()));
    }

    /// <summary>Evaluates the start, ready for <see cref="Step"/>.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="x">The start, which is copied. Read the current point from <see cref="X"/>.</param>
    public void Start<TObjective>(TObjective objective, ReadOnlySpan<double> x)
        where TObjective : IObjective
    {
        CheckIdle(x.Length);
        Bind(objective, x);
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
        if ((hasStarted ? Status : throw NotStarted()) != MinimizeStatus.Running)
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
            return Status == MinimizeStatus.Running;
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
    private void Bind<TObjective>(TObjective objective, ReadOnlySpan<double> x)
        where TObjective : IObjective
    {
        context.Objective.Bind(objective);
        (constrained, isRelaxing, hasStarted) = (null, false, false);
        ParameterNames.CheckCount(context.Objective.Host.Names, x.Length);
        if (fixedParameters is not null)
        {
            RequireFinite(x);
            fixedParameters.Hold(context.Objective.Host.Names, x);
        }

        if (ConstraintSource.IsIn(objective))
        {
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

    private void RequireFinite(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (!double.IsFinite(x[i]))
            {
                throw NotFinite(i, x[i]);
            }
        }
    }

    private ArgumentException NotFinite(int index, double value) =>
        Require.Bad(
            "x",
            $"The start must be finite, but {ParameterNames.Of(context.Objective.Host.Names, index)} is {value}."
        );

    private void Begin(double* x, bool mayBorrow)
    {
        hasStarted = false;
        if (!context.Load(x, Dimension, options, mayBorrow))
        {
            int index = Ending.Diagnosis.FirstNonFinite(x, Dimension);
            throw NotFinite(index, x[index]);
        }

        hasStarted = true;
        kinks.Begin(MayRelax);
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
