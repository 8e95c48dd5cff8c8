using HpcCG.CompilerServices;

namespace HpcCG.Vectors;

/// <summary>The end of one step and the start of the next: x moves along d, and d becomes a new combination.</summary>
internal unsafe struct DirectionUpdate
{
    public double* X;
    public double* D;
    public double* G;
    public double* Previous;
    public double Alpha;
    public Coefficients Coefficients;

    public readonly bool HasThirdTerm => Coefficients.PreviousG != 0 || Coefficients.Y != 0;
}

/// <summary>Applies an update a vector at a time, taking g.d and d.d of the new direction.</summary>
internal unsafe struct DirectionUpdater<T, TMode>
    where T : struct, ILanes<T>
    where TMode : struct, IMode
{
    private readonly double* x;
    private readonly double* d;
    private readonly double* g;
    private readonly double* previous;
    private readonly T alpha;
    private readonly T onG;
    private readonly T onD;
    private readonly T onY;
    private readonly T onPrevious;
    private T gd;
    private T dd;

    [MethodImpl(AggressiveInlining)]
    public DirectionUpdater(in DirectionUpdate update)
    {
        x = update.X;
        d = update.D;
        g = update.G;
        previous = update.Previous;
        alpha = T.Of(update.Alpha);
        onG = T.Of(update.Coefficients.G);
        onD = T.Of(update.Coefficients.D);
        onY = T.Of(update.Coefficients.Y);
        onPrevious = T.Of(update.Coefficients.PreviousG);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly T Direction(nint at, T old, T gradient)
    {
        T direction = T.MultiplyAdd(onD, old, onG * gradient);
        if ((TMode.Duties & Duties.ThirdTerm) != 0)
        {
            T before = T.Load(previous + at);
            direction = T.MultiplyAdd(onY, gradient - before, T.MultiplyAdd(onPrevious, before, direction));
        }

        return direction;
    }

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint at)
    {
        T old = T.Load(d + at);
        T gradient = T.Load(g + at);
        T direction = Direction(at, old, gradient);
        T.MultiplyAdd(alpha, old, T.Load(x + at)).Store(x + at);
        direction.Store(d + at);
        gd = T.MultiplyAdd(gradient, direction, gd);
        dd = T.MultiplyAdd(direction, direction, dd);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void AddTo(ref DirectionProducts products)
    {
        products.GD += gd.Sum();
        products.DD += dd.Sum();
    }
}

internal readonly struct ApplyUpdate<TMode>(DirectionUpdate update) : IVectorLoop<DirectionProducts>
    where TMode : struct, IMode
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref DirectionProducts products)
        where T : struct, ILanes<T>
    {
        DirectionUpdater<T, TMode> updater = new(in update);
        for (nint i = from; i < to; i += T.Count)
        {
            updater.Apply(i);
        }

        updater.AddTo(ref products);
    }
}
