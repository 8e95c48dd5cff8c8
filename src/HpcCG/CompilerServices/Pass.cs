using HpcCG.Threading;
using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>One trip over the variables: the vectors that it reads and writes, and the running of its sweeps.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe partial class Pass
{
    private readonly double[] taylor = new double[KernelContract.HighestDegree + 1];
    private Tape? tape;
    private double[] inputs = [];
    private bool hasMissed;
    private bool hasNullData;
    private bool isVouchedFor;
    private int solveNumber;

    public int Length { get; private set; }

    public double Alpha { get; internal set; }

    public ReadOnlySpan<double> X => MemoryMarshal.CreateReadOnlySpan(ref *Point, Length);

    public ReadOnlySpan<double> D => MemoryMarshal.CreateReadOnlySpan(ref *Direction, Length);

    public Span<double> Gradient => MemoryMarshal.CreateSpan(ref *Target, Length);

    public ReadOnlySpan<double> Inputs => inputs;

    public Span<double> Taylor => taylor;

    public Tape Tape => tape ??= new Tape();

    internal double* Point { get; set; }

    internal double* Direction { get; set; }

    internal double* PreviousGradient { get; set; }

    /// <summary>The gradient, or the first band of the Hessian.</summary>
    internal double* Target { get; private set; }

    internal int BandCount { get; private set; }

    /// <summary>The distance between bands: whole cache lines, and not whole pages.</summary>
    internal nint BandStride => ((nint)Length + 7 & -8) + 72;

    /// <summary>The weighted number of ties that the last gradient met.</summary>
    internal double Ties { get; set; }

    /// <summary>The memory that grows with the problem.</summary>
    internal long Bytes => privateTargets.Bytes + (tape?.Bytes ?? 0);

    /// <summary>Serves a call from outside a solve, on the calling thread.</summary>
    public static double ValueAndGradient<TKernels>(TKernels kernels, ReadOnlySpan<double> x, Span<double> gradient) where TKernels : struct, IKernels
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
        fixed (double* point = x, destination = gradient)
        {
            double none = 0;
            pass.Point = pass.Direction = x.IsEmpty ? &none : point;
            pass.Aim(x.IsEmpty ? &none : isApart ? destination : pass.privateTargets.Reserve(x.Length), bands: 1);
            value = pass.PlainGradient(ref kernels);
            if (pass.Ties > 0 && double.IsFinite(value))
            {
                SeamGradient.Mend(ref kernels, pass, box: default);
            }

            if (!isApart)
            {
                pass.Gradient.CopyTo(gradient);
            }
        }

        ThreadCache<Pass>.Keep(pass, pass.Bytes);
        return value;
    }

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
    public T? Miss<T>(bool isReached) where T : allows ref struct
    {
        if (isReached)
        {
            hasMissed = true;
        }

        return default;
    }

    /// <summary>Stands in for the result where the user's method throws.</summary>
    public double Refuse()
    {
        hasMissed = true;
        return double.NaN;
    }

    /// <summary>An element of the point, even if the turn that moves it has yet to be applied.</summary>
    [MethodImpl(AggressiveInlining)]
    public double PointAt<TMode>(int index, bool isReached = true) where TMode : struct, IMode =>
        (uint)index >= (uint)Length ? Miss<double>(isReached)
        : (TMode.Duties & Duties.OnLine) != 0 ? double.MultiplyAddEstimate(Alpha, Direction[index], Point[index])
        : isTurnPending ? double.MultiplyAddEstimate(Turn.Alpha, Direction[index], Point[index])
        : Point[index];

    [MethodImpl(AggressiveInlining)]
    public double DirectionAt<TMode>(int index, bool isReached = true) where TMode : struct, IMode =>
        (uint)index >= (uint)Length ? Miss<double>(isReached) : isTurnPending ? PendingDirection<TMode>(index) : Direction[index];

    [MethodImpl(AggressiveInlining)]
    public void Add<TMode>(int band, int index, double value) where TMode : struct, IMode =>
        Data.Add<TMode>(MemoryMarshal.CreateSpan(ref Target[band == 0 ? 0 : band * BandStride], Length), index, value, this);

    /// <summary>Starts a solve. With no threads at all, sweeps are not even cut into chunks.</summary>
    internal void Begin(int length, int threads)
    {
        Length = length;
        Scheduler.Begin(threads);
        (hasMissed, hasNullData, isVouchedFor, isTurnPending) = (false, false, false, false);
        solveNumber++;
    }

    [MethodImpl(AggressiveInlining)]
    internal void Aim(double* target, int bands)
    {
        Target = target;
        BandCount = bands;
        Ties = 0;
    }

    /// <summary>The gradient at the stored point, with no products.</summary>
    [MethodImpl(AggressiveInlining)]
    internal double PlainGradient<TKernels>(ref TKernels kernels) where TKernels : struct, IKernels
    {
        double value = KernelGradient(ref kernels);
        return TakeDoubt(TKernels.Shape) ? kernels.UserValue(X) : value;
    }

    /// <summary>The same, by the kernels alone.</summary>
    [MethodImpl(AggressiveInlining)]
    internal double KernelGradient<TKernels>(ref TKernels kernels) where TKernels : struct, IKernels
    {
        if (!TKernels.Shape.OverwritesGradient)
        {
            Each(new Clear(Target));
        }

        return kernels.Gradient<Plain>(this);
    }

    /// <summary>Whether the user's own method must be run at this point, to throw if it is going to.</summary>
    [MethodImpl(AggressiveInlining)]
    internal bool TakeDoubt(ObjectiveShape shape)
    {
        if (!(hasMissed | hasNullData))
        {
            return false;
        }

        bool mustAsk = !isVouchedFor || (hasMissed && shape.FaultsDependOnPoint);
        (hasMissed, hasNullData, isVouchedFor) = (false, false, true);
        return mustAsk;
    }

    internal void NoteNullData() => hasNullData = true;

    private static ArgumentException BadGradient(int wanted, int given, string name) =>
        new(wanted == given ? "The gradient must not share memory with x." : $"The gradient has {given} elements, and x has {wanted}.", name);
}
