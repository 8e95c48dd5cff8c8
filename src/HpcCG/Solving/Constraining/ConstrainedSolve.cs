using HpcCG.CompilerServices;
using HpcCG.Constrained;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Results;
using HpcCG.Vectors;

namespace HpcCG.Solving;

/// <summary>
/// A solve with constraints, or with slacks for kinks. It chooses the method, keeps the best point, honours the limits and the callback,
/// and has the user's own methods confirm the answer.
/// </summary>
internal sealed unsafe class ConstrainedSolve : IKeptMemory
{
    private readonly SolveContext context;
    private readonly MatrixResources resources;
    private readonly ScaledProblem problem;
    private readonly InteriorPointMethod interiorPoint;
    private readonly FunctionStore store;
    private readonly Answer best;
    private readonly VectorPool memory;
    private readonly OwnReading own;
    private readonly PinnedList<double> start;
    private Functions functions = null!;
    private IConstrainedMethod method;
    private MinimizeOptions options = null!;
    private Verdict verdict;
    private int iterations;

    /// <summary>What the last solve was of, if it converged, so that its multipliers can start the next.</summary>
    private (Type Host, int Count, int Slacks)? solved;

    public ConstrainedSolve(SolveContext context)
    {
        this.context = context;
        resources = context.Matrices.Resources;
        problem = new ScaledProblem(resources);
        method = interiorPoint = new InteriorPointMethod(resources, problem);
        store = new FunctionStore(resources);
        best = new Answer(resources);
        memory = new VectorPool(resources);
        start = resources.NewList<double>();
        own = new OwnReading();
    }

    public MinimizeStatus Status => verdict.Status;

    /// <summary>Whether there is a point to return.</summary>
    public bool HasPoint => !double.IsNaN(best.Standing.Value);

    public ReadOnlySpan<double> Point => new(HasPoint ? best.X : start.Items, functions.Length);

    public int Orderings => problem.System.Orderings;

    public long Bytes => functions?.Bytes ?? 0;

    public MinimizeResult Result =>
        new()
        {
            Status = Status,
            Value = own.Value,
            Violation = own.Violation,
            GradientNorm = best.Standing.GradientNorm,
            GradientTolerance = options.GradientTolerance ?? double.NaN,
            Iterations = iterations,
            Evaluations = functions.Evaluations,
            GradientEvaluations = functions.Evaluations,
            Passes = functions.Evaluations,
            Method = method.Name,
            Reason = functions.Count == 0 && functions.Slacks > 0 ? Reason.Kinks : method.Reason,
            IsUnoptimised = context.Objective.Shape.IsUnoptimised,
            VectorBits = Hardware.VectorBits,
            Threads = functions.ThreadsUsed,
            Detail = own.DetailOf(verdict.Cause),
            Multipliers = new(Multipliers, Multipliers?.Version ?? 0),
            Names = context.Objective.Host.Names,
        };

    /// <summary>Receives the multipliers.</summary>
    public MultiplierStore? Multipliers { get; set; }

    /// <summary>Whether its slacks have led to a point that is no worse than this value, or were cut short by a limit.</summary>
    public bool HasImprovedOn(double value) =>
        Status
            is not (
                MinimizeStatus.LineSearchFailed
                or MinimizeStatus.Unbounded
                or MinimizeStatus.Infeasible
                or MinimizeStatus.NonFiniteStart
            )
        && own.Value <= value + (1e-9 * Math.Abs(value)) + 1e-14;

    private SweptDerivatives Swept => field ??= new(resources, problem.Pattern, store.Generated);

    private DifferencedDerivatives Differenced => field ??= new(resources, problem.Pattern);

    private AugmentedLagrangian Fallback => field ??= new(resources);

    /// <summary>Takes the objective that the context is bound to.</summary>
    public void Bind<TObjective>(TObjective objective) => functions = store.For(objective, context.Objective.Host);

    /// <summary>Takes that objective, which has kinks and no constraints.</summary>
    public void BindKinks() => functions = store.Generated;

    /// <summary>Makes the next solve start cold. It keeps the ordering.</summary>
    public void ForgetMultipliers() => solved = null;

    /// <summary>Evaluates the start.</summary>
    /// <param name="x">It is finite.</param>
    /// <param name="settings">The options.</param>
    /// <param name="done">The work that counts towards the limits already.</param>
    /// <param name="mayBeWarm">Whether the last solve may lend its ordering and its multipliers.</param>
    public void Start(
        ReadOnlySpan<double> x,
        MinimizeOptions settings,
        (int Iterations, int Evaluations) done,
        bool mayBeWarm
    )
    {
        var last = mayBeWarm ? solved : null;
        (options, iterations, solved) = (settings, done.Iterations, null);
        verdict = new(MinimizeStatus.Stopped, Cause.Exception);
        best.Standing = new(double.NaN, double.PositiveInfinity, IsFeasible: false, double.NaN);
        own.Forget();
        start.Resize(x.Length);
        for (int i = 0; i < x.Length; i++)
        {
            start[i] = options.Project(x[i], i);
        }

        Budget budget = new(options.MaxEvaluations, context.Deadline) { Evaluations = done.Evaluations };
        functions.Begin(context.Objective.Host, start.Span, options, budget);
        ReadOnlySpan<double> kinks = functions.Relax(start.Items);
        kinks.CopyTo(new Span<double>(start.Append(kinks.Length), kinks.Length));
        Begin(isWarm: last == Identity, mayReuse: mayBeWarm);
    }

    public void Iterate()
    {
        verdict = new(MinimizeStatus.Stopped, Cause.Exception);
        Verdict next = functions.MustStop() ? new(functions.Stop) : method.Iterate();
        if (method == interiorPoint && problem.LacksFactor)
        {
            method = Fallback;
            Fallback.Start(functions, HasPoint ? best.X : start.Items);
            next = Fallback.Iterate();
        }

        bool hasMoved = method.HasMoved && (next.IsRunning || functions.Stop == MinimizeStatus.Running);
        iterations += hasMoved ? 1 : 0;
        Keep(next, hasMoved);
        bool mayGoOn = !hasMoved || options.Callback is null || options.Callback(State());
        Conclude(next.IsRunning && !mayGoOn ? new(MinimizeStatus.Stopped) : next);
    }

    /// <summary>Brings the result up to date, between steps.</summary>
    public void Read()
    {
        if (HasPoint)
        {
            own.Read(functions, best);
            new Span<double>(best.Multipliers, functions.Count).CopyTo(
                Multipliers is null ? [] : Multipliers.Overwrite(functions.Count)
            );
        }
    }

    public void Release() => functions?.Release();

    private (Type, int, int) Identity => (context.Objective.Host.GetType(), functions.Count, functions.Slacks);

    private void Begin(bool isWarm, bool mayReuse)
    {
        bool isExact = !functions.Has(LagrangianTraits.LacksCurvature);
        problem.Begin(functions, isExact ? Swept : Differenced.For(functions), mayReuse);
        method = interiorPoint;
        Verdict first = interiorPoint.Start(start.Items, isWarm ? best.Multipliers : null);
        best.Begin(functions.Variables, functions.Rows);
        Keep(first, interiorPoint.HasMoved);
        if (first.Status == MinimizeStatus.NonFiniteStart)
        {
            own.ReadBadStart(functions, start.Items, interiorPoint.Latest.Standing.Value);
        }

        Conclude(first);
    }

    /// <summary>An ending that speaks of a point is of the method's latest. Otherwise the best so far stands.</summary>
    private void Keep(Verdict next, bool hasMoved)
    {
        bool isOfLatest =
            next.Status is MinimizeStatus.Converged or MinimizeStatus.RoundingLimit or MinimizeStatus.Unbounded
            || (next.Status == MinimizeStatus.Infeasible && !best.Standing.IsFeasible);
        if (isOfLatest || (hasMoved && method.Latest.Standing.IsBetterThan(best.Standing)))
        {
            best.CopyFrom(method.Latest);
        }
    }

    private void Conclude(Verdict next)
    {
        next = next.IsRunning && iterations >= options.MaxIterations ? new(MinimizeStatus.IterationLimit) : next;
        if (next.Status == MinimizeStatus.Infeasible && best.Standing.IsFeasible)
        {
            next = new(MinimizeStatus.LineSearchFailed);
        }

        if (!next.IsRunning && HasPoint)
        {
            if (next.Status == MinimizeStatus.Converged && functions.Slacks > 0)
            {
                Zeros.Restore(functions, best, start.Items, memory);
            }

            Read();
            next =
                next.Status == MinimizeStatus.Converged && !own.Confirms(best.Standing)
                    ? new(MinimizeStatus.LineSearchFailed, Cause.KernelsDisagree)
                    : next;
        }

        bool haveSlacksFailed =
            next.Status is MinimizeStatus.LineSearchFailed or MinimizeStatus.Unbounded or MinimizeStatus.NonFiniteStart;
        if (haveSlacksFailed && functions.Slacks > 0 && functions.Count > 0)
        {
            // A weight may have been negative.
            functions.UseSlacks(0);
            Begin(isWarm: false, mayReuse: false);
            return;
        }

        verdict = next;
        solved = next.Status == MinimizeStatus.Converged && method == interiorPoint ? Identity : null;
    }

    private IterationState State() =>
        new()
        {
            X = new ReadOnlySpan<double>(method.Latest.X, functions.Length),
            Value = method.Latest.Standing.Value,
            GradientNorm = method.Latest.Standing.GradientNorm,
            StepLength = method.StepLength,
            Iteration = iterations,
            Evaluations = functions.Evaluations,
        };
}
