using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>A preconditioner at work in a solve.</summary>
internal abstract unsafe class PreconditionerState
{
    public static PreconditionerState? For(SolveContext context, Preconditioner? preconditioner, bool isAuto) =>
        preconditioner switch
        {
            null => isAuto ? new BandPreconditioner(context, isOptional: true) : null,
            { IsNone: true } => null,
            { IsGenerated: true } => new RequestedPreconditioner(context, preconditioner),
            _ => new UserPreconditioner(context, preconditioner),
        };

    /// <summary>What it is, in words.</summary>
    public abstract string Description { get; }

    public virtual void Begin() { }

    /// <summary>Borrows its storage, if it has not yet.</summary>
    public virtual void Reserve() { }

    /// <summary>Whether to precondition the next direction.</summary>
    public virtual bool IsOn(in StepProducts step, bool isRestart) => true;

    /// <summary>Whether it is about to change so much that earlier directions are no longer conjugate.</summary>
    public virtual bool IsStale(in StepProducts step) => false;

    /// <summary>Where bounds keep changing, makes the engine's direction the step to its model's minimum within them.</summary>
    public virtual bool TryWriteBoundedStep() => false;

    /// <summary>Multiplies any vector by M as it last was, if it can.</summary>
    public virtual bool TryMultiply(double* vector, double* result) => false;

    /// <summary>Stores z = M g.</summary>
    public abstract PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step);
}

internal sealed unsafe class UserPreconditioner(SolveContext context, Preconditioner preconditioner)
    : PreconditionerState
{
    public override string Description => "the preconditioner that was given";

    public override bool TryMultiply(double* vector, double* result)
    {
        int length = context.Variables.Length;
        context.Engine.Passes++;
        context.Engine.MoveToAcceptedPoint();
        preconditioner.Apply(new(context.Engine.X, length), new(vector, length), new(result, length));
        return true;
    }

    public override PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step)
    {
        TryMultiply(vectors.G, vectors.Z);
        context.Engine.Sweep(new MeasurePreconditioned(vectors), out PreconditionedProducts products);
        return products;
    }
}

/// <summary>Multiplies each element of the gradient by a factor of its own.</summary>
internal sealed unsafe class DiagonalPreconditioner(SolveContext context) : PreconditionerState
{
    public double* Scales { get; set; }

    public override string Description => "a scale for each variable";

    public override bool TryMultiply(double* vector, double* result)
    {
        context.Engine.Sweep(new MultiplyElements(result, Scales, vector));
        return true;
    }

    public override PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step)
    {
        TryMultiply(vectors.G, vectors.Z);
        context.Engine.Sweep(new MeasurePreconditioned(vectors), out PreconditionedProducts products);
        return products;
    }
}

/// <summary>Takes the products of a z that is already in memory.</summary>
internal readonly unsafe struct MeasurePreconditioned(PreconditionedGradient vectors)
    : IVectorLoop<PreconditionedProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref PreconditionedProducts products)
        where T : struct, ILanes<T>
    {
        PreconditionedMeter<T> meter = new(vectors);
        for (nint i = from; i < to; i += T.Count)
        {
            meter.Store(i, T.Load(vectors.Z + i));
        }

        meter.AddTo(ref products);
    }
}

/// <summary>The gradient and z = M g, now and before the step.</summary>
internal readonly unsafe struct PreconditionedGradient(double* g, double* previous, double* z, double* previousZ)
{
    public double* G => g;

    public double* Previous => previous;

    public double* Z => z;

    public double* PreviousZ => previousZ;
}

/// <summary>Stores z, and takes the scaled products while it is in registers.</summary>
internal unsafe struct PreconditionedMeter<T>(PreconditionedGradient vectors)
    where T : struct, ILanes<T>
{
    private T gz;
    private T yz;
    private T yMy;

    [MethodImpl(AggressiveInlining)]
    public void Store(nint at, T z)
    {
        T g = T.Load(vectors.G + at);
        T y = g - T.Load(vectors.Previous + at);
        gz = T.MultiplyAdd(g, z, gz);
        yz = T.MultiplyAdd(y, z, yz);
        yMy = T.MultiplyAdd(y, z - T.Load(vectors.PreviousZ + at), yMy);
        z.Store(vectors.Z + at);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void AddTo(ref PreconditionedProducts products)
    {
        products.GZ += gz.Sum();
        products.YZ += yz.Sum();
        products.YMY += yMy.Sum();
    }
}
