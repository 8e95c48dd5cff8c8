using HpcCG.CompilerServices;
using HpcCG.Solving;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>A preconditioner at work in a solve.</summary>
internal abstract class Scaling
{
    public static Scaling? For(Engine engine, Preconditioner? preconditioner, bool isAuto) =>
        preconditioner == Preconditioner.Automatic || (preconditioner is null && isAuto) ? new HessianScaling(engine, isOptional: preconditioner is null)
        : preconditioner is null or { IsNone: true } ? null
        : new UserScaling(engine, preconditioner);

    public virtual void Begin()
    {
    }

    /// <summary>Borrows its storage, if it has not yet.</summary>
    public virtual void Reserve()
    {
    }

    /// <summary>Whether to precondition the next direction.</summary>
    public virtual bool IsOn(in StepProducts step, bool isRestart) => true;

    /// <summary>Stores z = M g, and returns g.z, y.z and y.M y.</summary>
    public abstract Products Apply(in ScaledGradient vectors, in StepProducts step);
}

internal sealed unsafe class UserScaling(Engine engine, Preconditioner preconditioner) : Scaling
{
    public override Products Apply(in ScaledGradient vectors, in StepProducts step)
    {
        engine.Passes++;
        preconditioner.Apply(new(engine.X, engine.Length), new(vectors.G, engine.Length), new(vectors.Z, engine.Length));
        return engine.Sweep(new MeasureScaled(vectors));
    }
}

/// <summary>Multiplies each element of the gradient by a factor of its own.</summary>
internal sealed unsafe class DiagonalScaling(Engine engine) : Scaling
{
    public double* Scales { get; set; }

    public override Products Apply(in ScaledGradient vectors, in StepProducts step)
    {
        engine.Sweep(new MultiplyElements(vectors.Z, Scales, vectors.G));
        return engine.Sweep(new MeasureScaled(vectors));
    }
}

/// <summary>Takes the products of a z that is already in memory.</summary>
internal readonly unsafe struct MeasureScaled(ScaledGradient vectors) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        ScaledMeter<T> meter = new(vectors);
        for (nint i = from; i < to; i += T.Count)
        {
            meter.Store(i, T.Load(vectors.Z + i));
        }

        meter.AddTo(ref products);
    }
}

/// <summary>The gradient and z = M g, now and before the step.</summary>
internal readonly unsafe struct ScaledGradient(double* g, double* previous, double* z, double* previousZ)
{
    public double* G => g;

    public double* Previous => previous;

    public double* Z => z;

    public double* PreviousZ => previousZ;
}

/// <summary>Stores z, and takes the scaled products while it is in registers.</summary>
internal unsafe struct ScaledMeter<T>(ScaledGradient vectors) where T : struct, ILanes<T>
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
    public readonly void AddTo(ref Products products)
    {
        products.GG += gz.Sum();
        products.GY += yz.Sum();
        products.YY += yMy.Sum();
    }
}
