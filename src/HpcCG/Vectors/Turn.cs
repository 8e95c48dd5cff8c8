using HpcCG.CompilerServices;

namespace HpcCG.Vectors;

/// <summary>The end of one step and the start of the next: x moves along d, and d becomes a new combination.</summary>
internal unsafe struct Turn
{
    public double* X;
    public double* D;
    public double* G;
    public double* Previous;
    public double Alpha;
    public Coefficients Coefficients;

    public readonly bool HasThirdTerm => Coefficients.PreviousG != 0 || Coefficients.Y != 0;
}

/// <summary>Applies a turn a vector at a time, taking g.d and d.d of the new direction.</summary>
internal unsafe struct Turner<T, TMode> where T : struct, ILanes<T> where TMode : struct, IMode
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
    public Turner(in Turn turn)
    {
        x = turn.X;
        d = turn.D;
        g = turn.G;
        previous = turn.Previous;
        alpha = T.Of(turn.Alpha);
        onG = T.Of(turn.Coefficients.G);
        onD = T.Of(turn.Coefficients.D);
        onY = T.Of(turn.Coefficients.Y);
        onPrevious = T.Of(turn.Coefficients.PreviousG);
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
    public readonly void AddTo(ref Products products)
    {
        products.GD += gd.Sum();
        products.DD += dd.Sum();
    }
}

internal readonly struct ApplyTurn<TMode>(Pass pass) : IVectorLoop where TMode : struct, IMode
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        Turner<T, TMode> turner = new(in pass.Turn);
        for (nint i = from; i < to; i += T.Count)
        {
            turner.Apply(i);
        }

        turner.AddTo(ref products);
    }
}
