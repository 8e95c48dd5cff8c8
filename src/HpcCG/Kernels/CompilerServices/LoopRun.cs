using System.Numerics;

namespace HpcCG.CompilerServices;

/// <summary>What a program in loop form computes.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum LoopGoal
{
    Gradient,

    /// <summary>The second Taylor coefficient along d.</summary>
    Curvature,

    /// <summary>The rows of <see cref="Pass.Jacobian"/>, along the seeds.</summary>
    Jacobian,

    /// <summary>The Hessian times d. Its program is the careful one, which gives the gradient too.</summary>
    Product,
}

/// <summary>
/// One evaluation by programs in loop form. The goal's own program runs first. If that of a gradient or a curvature gives up
/// or meets a NaN, the careful one decides. If that gives up too, the user's method throws.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public unsafe struct LoopRun
{
    private readonly Pass pass;
    private readonly int slots;
    private readonly LoopGoal goal;

    public LoopRun(Pass pass, int slots, LoopGoal goal)
    {
        this.pass = pass;
        this.slots = slots;
        this.goal = Program = goal;
        Begin();
    }

    public readonly Buffers Buffers => pass.Buffers;

    /// <summary>The program that is to run.</summary>
    public LoopGoal Program { get; private set; }

    public double Result { get; private set; }

    private readonly Span<double> Gradient => goal == LoopGoal.Gradient ? pass.Gradient : default;

    /// <summary>Takes the outcome of a program, and says whether one must run again.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool MustRepeat(bool isComplete)
    {
        Buffers.DropObjects();
        Result = isComplete ? Buffers.Total(KernelContract.ResultTotal) : double.NaN;
        bool hasGrown = Buffers.HasGrownList || (Program == LoopGoal.Jacobian && pass.Jacobian.TryGrow());
        bool hasFailed =
            Program is LoopGoal.Gradient or LoopGoal.Curvature && (double.IsNaN(Result) || HasNaN(Gradient));
        if (hasGrown || hasFailed)
        {
            Program = hasGrown ? Program : LoopGoal.Product;
            Gradient.Clear();
            Begin();
            return true;
        }

        if (Program == LoopGoal.Product)
        {
            ReadDuals(isComplete);
        }

        if (isComplete && goal != LoopGoal.Curvature)
        {
            pass.NoteTies(Buffers.Total(KernelContract.TiesTotal));
            pass.NoteTies(goal == LoopGoal.Product ? Buffers.Total(KernelContract.HiddenTiesTotal) : 0);
            pass.Work += Buffers.Total(KernelContract.WorkTotal);
        }

        return false;
    }

    private readonly void Begin()
    {
        if (Program == LoopGoal.Jacobian)
        {
            pass.Jacobian.Begin();
        }

        Buffers.Begin(slots, Program == LoopGoal.Product ? WriteDuals() : pass.Target, pass.Length);
    }

    /// <summary>Writes x and d as the seeds, and returns a gradient of zeros that follows them.</summary>
    private readonly double* WriteDuals()
    {
        long length = pass.Length;
        double* duals = pass.ReserveSeeds(4 * length);
        for (long i = 0; i < length; i++)
        {
            duals[2 * i] = pass.Point[i];
            duals[(2 * i) + 1] = goal == LoopGoal.Gradient ? 0 : pass.Direction[i];
            duals[2 * (length + i)] = duals[(2 * (length + i)) + 1] = 0;
        }

        return duals + (2 * length);
    }

    // A model also throws where it leaves the value to its library, and then there is no derivative.
    private void ReadDuals(bool isComplete)
    {
        double* duals = pass.ReserveSeeds(4L * pass.Length) + (2L * pass.Length) + (goal == LoopGoal.Gradient ? 0 : 1);
        double curvature = 0;
        for (long i = 0; i < pass.Length; i++)
        {
            if (goal == LoopGoal.Curvature)
            {
                curvature += duals[2 * i] * pass.Direction[i] / 2;
            }
            else
            {
                pass.Target[i] += isComplete ? duals[2 * i] : double.NaN;
            }
        }

        Result =
            !isComplete ? pass.Refuse()
            : goal == LoopGoal.Curvature ? curvature
            : Result;
    }

    [MethodImpl(AggressiveOptimization)]
    internal static bool HasNaN(ReadOnlySpan<double> values)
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
