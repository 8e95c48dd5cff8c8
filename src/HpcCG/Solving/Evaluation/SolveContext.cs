using HpcCG.LinearAlgebra;
using HpcCG.Threading;
using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>A part whose memory is kept with a context.</summary>
internal interface IKeptMemory
{
    long Bytes { get; }
}

/// <summary>The parts that every method works with. They keep their memory from one solve to the next.</summary>
internal sealed unsafe class SolveContext
{
    /// <summary>For a process that holds all the variables.</summary>
    public SolveContext()
        : this(default) { }

    public SolveContext(Ranks ranks)
    {
        Variables = new Variables(ranks);
        Engine = new Engine(Objective, Variables, Memory);
        Matrices = new MatrixStore(new MatrixResources(Engine.Pass.Scheduler, Deadline));
    }

    public ObjectiveSlot Objective { get; } = new();

    public Variables Variables { get; }

    public Workspace Memory { get; } = new();

    public Deadline Deadline { get; } = new();

    public MatrixStore Matrices { get; }

    public Engine Engine { get; }

    public CurvaturePasses Curvature => field ??= new CurvaturePasses(this);

    /// <summary>The part that solves with constraints, once a solver has made one. It is of a higher layer.</summary>
    public IKeptMemory? Constrained { get; set; }

    public long Bytes => Memory.Bytes + Engine.Bytes + Matrices.Bytes + (Constrained?.Bytes ?? 0);

    /// <summary>Takes the start, moved inside any bounds. Returns false if it is not finite.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool Load(double* start, int length, MinimizeOptions options, bool mayBorrow)
    {
        Deadline.Begin(options.TimeLimit, options.StartedAt, options.CancellationToken);
        Memory.Reclaim(vectorLength: (long)length + Variables.Ranks.Margin);
        Objective.Begin(options);
        Variables.Length = length;
        Variables.Box = options.HasBounds
            ? new Box(Copy(options.Lower, double.NegativeInfinity), Copy(options.Upper, double.PositiveInfinity))
            : default;
        Magnitude loaded = Engine.Load(start, options.Threads == 0 ? int.MaxValue : options.Threads, mayBorrow);
        Variables.StartSize = loaded.Largest;
        return loaded.IsFinite;
    }

    public void ForgetCollectibleTypes()
    {
        if (Objective.DropCollectibleHost())
        {
            Engine.Pass.Scheduler.ForgetJobs();
        }
    }

    private double* Copy(double[]? bounds, double absent)
    {
        double* copy = Memory.Lend();
        Span<double> elements = new(copy, Variables.Length);
        if (bounds is null)
        {
            elements.Fill(absent);
        }
        else
        {
            bounds.CopyTo(elements);
        }

        return copy;
    }
}
