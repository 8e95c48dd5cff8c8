using HpcCG.Threading;
using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>One trip over the variables: the vectors that it reads and writes, and the running of its sweeps.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class Pass
{
    internal FaultLog Faults;

    private readonly double[] taylor = new double[KernelContract.HighestDegree + 1];
    private readonly PinnedBuffer spareGradient = new();
    private readonly PinnedBuffer seeds = new();
    private Jacobian? jacobian;
    private Tape? tape;
    private double[] inputs = [];

    public Pass()
    {
        Loops = new LoopRunner(Scheduler);
        ChunkRunner = new ChunkRunner(this);
        ScatterRunner = new ScatterRunner(this);
        FusedGradient = new FusedGradient(this);
        FusedUpdate = new FusedUpdate(this);
    }

    public int Length { get; private set; }

    public double Alpha { get; internal set; }

    public ReadOnlySpan<double> X => MemoryMarshal.CreateReadOnlySpan(ref *Point, Length);

    public ReadOnlySpan<double> D => MemoryMarshal.CreateReadOnlySpan(ref *Direction, Length);

    public ref double PointStart => ref *Point;

    public ref double DirectionStart => ref *Direction;

    public Span<double> Gradient => MemoryMarshal.CreateSpan(ref *Target, Length);

    public ReadOnlySpan<double> Inputs => inputs;

    public Span<double> Taylor => taylor;

    /// <summary>Only libraries that were built against an earlier release use it.</summary>
    public Tape Tape => tape ??= new Tape();

    public Buffers Buffers { get; } = new();

    /// <summary>The start of a vector for each variable: its slopes along several directions, or its dual number.</summary>
    public Span<double> Seeds => new(seeds.Reserve(1), 1);

    public Jacobian Jacobian => jacobian ??= new Jacobian();

    public Lagrangian Lagrangian => field ??= new Lagrangian(this);

    /// <summary>What one sweep of this pass stores for a later one.</summary>
    public Tables Tables { get; } = new();

    /// <summary>The totals of the last sweep.</summary>
    public ReadOnlySpan<double> Sums => ChunkRunner.Sums;

    /// <summary>Nothing writes it, which the JIT cannot know.</summary>
    internal double Zero { get; set; }

    internal Scheduler Scheduler { get; } = new();

    internal LoopRunner Loops { get; }

    internal ChunkRunner ChunkRunner { get; }

    internal ScatterRunner ScatterRunner { get; }

    internal FusedGradient FusedGradient { get; }

    internal FusedUpdate FusedUpdate { get; }

    /// <summary>Tells one solve from the next. Data may change between them.</summary>
    internal int SolveNumber { get; private set; }

    internal double* Point { get; set; }

    internal double* Direction { get; set; }

    internal double* PreviousGradient { get; set; }

    /// <summary>The gradient, or the first band of the Hessian.</summary>
    internal double* Target { get; private set; }

    internal int BandCount { get; private set; }

    /// <summary>The distance between bands: whole cache lines, and not whole pages.</summary>
    internal nint BandStride => ((nint)Length + Margin + 7 & -8) + 72;

    /// <summary>The room after each vector and band, for the ghosts of a partitioned solve.</summary>
    internal int Margin { get; set; }

    /// <summary>The weighted number of ties that the last gradient met.</summary>
    internal double Ties { get; set; }

    /// <summary>The operations of the sweeps since the pass was last aimed.</summary>
    internal double Work { get; set; }

    /// <summary>The values that the tape took in its last run.</summary>
    internal int TapeLength => tape?.Length ?? 0;

    /// <summary>The memory that grows with the problem.</summary>
    internal long Bytes =>
        spareGradient.Bytes
        + seeds.Bytes
        + ScatterRunner.Bytes
        + Tables.Bytes
        + Buffers.Bytes
        + (tape?.Bytes ?? 0)
        + (jacobian?.Bytes ?? 0);

    /// <summary>Serves a call from outside a solve, on the calling thread.</summary>
    public static double ValueAndGradient<TKernels>(TKernels kernels, ReadOnlySpan<double> x, Span<double> gradient)
        where TKernels : struct, IKernels
    {
        if (gradient.Length != x.Length || x.Overlaps(gradient))
        {
            throw BadGradient(x.Length, gradient.Length, nameof(gradient));
        }

        Pass pass = ThreadCache<Pass>.Take();
        pass.Begin(x.Length, threads: 0);

        // A gradient that may also be the objective's data is written only once that has been read.
        bool isApart = TKernels.Shape.ListsItsData && !kernels.Reads(pass, gradient);
        double value;
        fixed (
            double* point = x,
                destination = gradient
        )
        {
            double none = 0;
            pass.Point = pass.Direction = x.IsEmpty ? &none : point;
            pass.Aim(
                x.IsEmpty ? &none
                    : isApart ? destination
                    : pass.spareGradient.Reserve(x.Length),
                bands: 1
            );
            if (TKernels.Shape.MayReadWrittenData)
            {
                WrittenDataCheck.RunOnce(ref kernels, pass);
            }

            value = pass.PlainGradient(ref kernels);
            if (pass.Ties > 0 && double.IsFinite(value))
            {
                TieGradient.Mend(ref kernels, pass, box: default);
            }

            if (!isApart)
            {
                pass.Gradient.CopyTo(gradient);
            }
        }

        ThreadCache<Pass>.Keep(pass, pass.Bytes);
        return value;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Run<TKernels, TMode>(ref TKernels kernels, in Sweep sweep)
        where TKernels : struct, IKernels
        where TMode : struct, IMode
    {
        if (sweep.Kind != SweepKind.Updates && FusedUpdate.IsPending)
        {
            FusedUpdate.Finish();
        }

        Work += sweep.Cost;
        KernelJob<TKernels, TMode> job = new(this, kernels, sweep.Kernel);
        ChunkRunner.Cut(
            sweep,
            sweep.Kind == SweepKind.Scatters ? ScatterRunner.MostChunks(sweep) : WorkerPool.MostParts
        );
        switch (sweep.Kind)
        {
            case SweepKind.WritesGradient:
                FusedGradient.Run(ref job, sweep);
                break;
            case SweepKind.Updates when FusedUpdate.IsPending:
                FusedUpdate.Run(ref job, sweep);
                break;
            case SweepKind.Scatters when ChunkRunner.Count > 1:
                ScatterRunner.Run(ref job, sweep);
                break;
            default:
                ChunkRunner.Run(ref job, Stages.Vector | Stages.Scalar, sweep.IsSerial);
                break;
        }

        ChunkRunner.AddUpSums();
    }

    /// <summary>Notes that the chunk that is being traced adds to an element.</summary>
    [MethodImpl(AggressiveInlining)]
    public void MarkFootprint(int index) => ScatterRunner.MarkFootprint(index);

    public void FinishUpdate() => FusedUpdate.Finish();

    [MethodImpl(AggressiveInlining)]
    public void NoteTies(double ties) => Ties += ties;

    [MethodImpl(AggressiveInlining)]
    public void SetInputs(ReadOnlySpan<double> values)
    {
        if (inputs.Length < values.Length)
        {
            inputs = new double[values.Length];
        }

        for (int k = 0; k < values.Length; k++)
        {
            inputs[k] = values[k];
        }
    }

    /// <summary>Stands in for a value that cannot be read, and notes it if the user's code would have tried.</summary>
    [MethodImpl(AggressiveInlining)]
    public T? Miss<T>(bool isReached)
        where T : allows ref struct
    {
        if (isReached)
        {
            Faults.NoteMiss();
        }

        return default;
    }

    /// <summary>Stands in for the result where the user's method throws.</summary>
    public double Refuse()
    {
        Faults.NoteMiss();
        return double.NaN;
    }

    /// <summary>An element of the point, even if the update that moves it has yet to be applied.</summary>
    [MethodImpl(AggressiveInlining)]
    public double PointAt<TMode>(int index, bool isReached = true)
        where TMode : struct, IMode =>
        (uint)index >= (uint)Length ? Miss<double>(isReached)
        : (TMode.Duties & Duties.OnLine) != 0 ? double.MultiplyAddEstimate(Alpha, Direction[index], Point[index])
        : FusedUpdate.IsPending ? double.MultiplyAddEstimate(FusedUpdate.Update.Alpha, Direction[index], Point[index])
        : Point[index];

    [MethodImpl(AggressiveInlining)]
    public double DirectionAt<TMode>(int index, bool isReached = true)
        where TMode : struct, IMode =>
        (uint)index >= (uint)Length ? Miss<double>(isReached)
        : FusedUpdate.IsPending ? FusedUpdate.DirectionAt<TMode>(index)
        : Direction[index];

    [MethodImpl(AggressiveInlining)]
    public void Add<TMode>(int band, int index, double value)
        where TMode : struct, IMode =>
        Data.Add<TMode>(
            MemoryMarshal.CreateSpan(ref Target[band == 0 ? 0 : band * BandStride], Length),
            index,
            value,
            this
        );

    /// <summary>Starts a solve. With no threads at all, sweeps are not even cut into chunks.</summary>
    internal void Begin(int length, int threads)
    {
        Length = length;
        Scheduler.Begin(threads);
        Loops.Length = length;
        Faults = default;
        FusedUpdate.IsPending = false;
        Buffers.ForgetPrepared();
        SolveNumber++;
    }

    [MethodImpl(AggressiveInlining)]
    internal void Aim(double* target, int bands)
    {
        Target = target;
        BandCount = bands;
        Work = 0;
        Ties = 0;
    }

    internal double* ReserveSeeds(long length) => seeds.Reserve(length + 1);

    /// <summary>The gradient at the stored point, with no products.</summary>
    [MethodImpl(AggressiveInlining)]
    internal double PlainGradient<TKernels>(ref TKernels kernels)
        where TKernels : struct, IKernels
    {
        double value = KernelGradient(ref kernels);
        return Faults.MustEvaluateOriginal(TKernels.Shape) ? kernels.UserValue(X) : value;
    }

    /// <summary>The same, by the kernels alone.</summary>
    [MethodImpl(AggressiveInlining)]
    internal double KernelGradient<TKernels>(ref TKernels kernels)
        where TKernels : struct, IKernels
    {
        if (!TKernels.Shape.OverwritesGradient)
        {
            Loops.Run(new Clear(Target));
        }

        return kernels.Gradient<Plain>(this);
    }

    private static ArgumentException BadGradient(int wanted, int given, string name) =>
        new(
            wanted == given
                ? "The gradient must not share memory with x."
                : $"The gradient has {given} elements, and x has {wanted}.",
            name
        );
}
