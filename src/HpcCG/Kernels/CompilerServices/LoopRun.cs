using System.Numerics;

namespace HpcCG.CompilerServices;

/// <summary>
/// One evaluation by programs in loop form. The fast program runs first. If it gives up or meets a NaN, the careful one
/// decides. If that gives up too, the user's method throws.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public unsafe struct LoopRun
{
    private readonly Pass pass;
    private readonly int slots;
    private readonly bool hasGradient;

    public LoopRun(Pass pass, int slots, bool hasGradient, bool isFast)
    {
        this.pass = pass;
        this.slots = slots;
        this.hasGradient = hasGradient;
        IsFast = isFast;
        Buffers.Begin(slots, pass.Target, pass.Length);
    }

    public readonly Buffers Buffers => pass.Buffers;

    public bool IsFast { get; private set; }

    public double Result { get; private set; }

    private readonly Span<double> Gradient => hasGradient ? pass.Gradient : default;

    /// <summary>Takes the outcome of a program, and says whether one must run again.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool MustRepeat(bool isComplete)
    {
        Buffers.DropObjects();
        Result = Buffers.Total(KernelContract.ResultTotal);
        if (Buffers.HasGrownList || (IsFast && (!isComplete || double.IsNaN(Result) || HasNaN(Gradient))))
        {
            IsFast &= Buffers.HasGrownList;
            Gradient.Clear();
            Buffers.Begin(slots, pass.Target, pass.Length);
            return true;
        }

        if (!isComplete)
        {
            // A model also throws where it leaves the value to its library, and then there is no gradient.
            Gradient.Fill(double.NaN);
            Result = pass.Refuse();
        }
        else if (hasGradient)
        {
            pass.NoteTies(Buffers.Total(KernelContract.TiesTotal));
            pass.Work += Buffers.Total(KernelContract.WorkTotal);
        }

        return false;
    }

    [MethodImpl(AggressiveOptimization)]
    private static bool HasNaN(ReadOnlySpan<double> values)
    {
        Vector<long> areNumbers = Vector<long>.AllBitsSet;
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (Vector<double> vector in vectors)
        {
            areNumbers &= Vector.Equals(vector, vector);
        }

        return areNumbers != Vector<long>.AllBitsSet
            || values[(vectors.Length * Vector<double>.Count)..].Contains(double.NaN);
    }
}
