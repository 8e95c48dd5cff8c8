using HpcCG.CompilerServices;

namespace HpcCG.Vectors;

/// <summary>The least and greatest value of each variable.</summary>
internal readonly unsafe struct Box(double* lower, double* upper)
{
    public double* Lower => lower;

    public double* Upper => upper;

    public bool Exists => lower is not null;

    [MethodImpl(AggressiveInlining)]
    public T Clamp<T>(T value, nint at)
        where T : struct, ILanes<T>
    {
        T low = T.Load(lower + at);
        T high = T.Load(upper + at);
        return T.IfLess(low, value, T.IfLess(value, high, value, high), low);
    }

    public bool IsOnBound(double x, int index) => Exists && (x <= lower[index] || x >= upper[index]);

    /// <summary>The move if it stays inside, and otherwise as long a move as fits on the side with more room.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Reflect(double x, double move, int index)
    {
        if (!Exists || (x + move >= lower[index] && x + move <= upper[index]))
        {
            return move;
        }

        double below = x - lower[index];
        double above = upper[index] - x;
        return above >= below ? Math.Min(Math.Abs(move), above) : -Math.Min(Math.Abs(move), below);
    }

    /// <summary>The move, or zero where it would carry a variable through the bound that it is on.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Allow<T>(T move, T x, nint at)
        where T : struct, ILanes<T>
    {
        T down = T.IfLess(T.Load(lower + at), x, move, default);
        T up = T.IfLess(x, T.Load(upper + at), move, default);
        return T.IfLess(move, default, down, T.IfLess(default, move, up, move));
    }

    /// <summary>The first value for a variable strictly inside its bounds, and the second for one on a bound.</summary>
    [MethodImpl(AggressiveInlining)]
    public T IfInside<T>(T x, nint at, T inside, T onBound)
        where T : struct, ILanes<T> =>
        T.IfLess(T.Load(lower + at), x, T.IfLess(x, T.Load(upper + at), inside, onBound), onBound);
}

/// <summary>The nearest point of the box to x + alpha d.</summary>
internal readonly unsafe struct ProjectTrial(Box bounds, double* trial, double* x, double alpha, double* d)
    : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        Box box = bounds;
        T step = T.Of(alpha);
        for (nint i = from; i < to; i += T.Count)
        {
            box.Clamp(T.MultiplyAdd(step, T.Load(d + i), T.Load(x + i)), i).Store(trial + i);
        }
    }
}

/// <summary>Zeroes the gradient where a bound blocks descent. Its slope counts only the variables that are still moving.</summary>
internal readonly unsafe struct ProjectGradient(Box bounds, double* x, double* gradient, double* previous, double* d)
    : IVectorLoop<GradientProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref GradientProducts products)
        where T : struct, ILanes<T>
    {
        Box box = bounds;
        GradientMeter<T, WithYY> meter = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T at = T.Load(x + i);
            T projected = default(T) - box.Allow(default(T) - T.Load(gradient + i), at, i);
            meter.Add(projected, previous + i, box.Allow(T.Load(d + i), at, i));
            projected.Store(gradient + i);
        }

        meter.AddTo(ref products);
    }
}

/// <summary>
/// Moves x to an accepted point, and shortens d where a bound stopped it, so that the step is alpha d.
/// </summary>
internal readonly unsafe struct ProjectStep(
    Box bounds,
    double* x,
    double alpha,
    double* d,
    double* gradient,
    double* previous
) : IVectorLoop<ProjectedStepProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref ProjectedStepProducts products)
        where T : struct, ILanes<T>
    {
        Box box = bounds;
        T step = T.Of(alpha);
        T inverse = T.Of(1 / alpha);
        T gd = default,
            pd = default,
            dd = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T before = T.Load(x + i);
            T direction = T.Load(d + i);
            T after = box.Clamp(T.MultiplyAdd(step, direction, before), i);
            direction = box.IfInside(after, i, direction, (after - before) * inverse);
            gd = T.MultiplyAdd(T.Load(gradient + i), direction, gd);
            pd = T.MultiplyAdd(T.Load(previous + i), direction, pd);
            dd = T.MultiplyAdd(direction, direction, dd);
            after.Store(x + i);
            direction.Store(d + i);
        }

        products.Add(
            new ProjectedStepProducts
            {
                GD = gd.Sum(),
                PD = pd.Sum(),
                DD = dd.Sum(),
            }
        );
    }
}

/// <summary>Forms a direction that leaves alone each variable that a bound holds.</summary>
internal readonly unsafe struct ProjectDirection(Box bounds, DirectionUpdate update) : IVectorLoop<DirectionProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref DirectionProducts products)
        where T : struct, ILanes<T>
    {
        Box box = bounds;
        DirectionUpdate change = update;
        DirectionUpdater<T, Plain> twoTerms = new(in change);
        DirectionUpdater<T, WithThirdTerm> threeTerms = new(in change);
        bool hasThirdTerm = change.HasThirdTerm;
        T gd = default,
            dd = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T x = T.Load(change.X + i);
            T g = T.Load(change.G + i);
            T old = T.Load(change.D + i);
            T direction = hasThirdTerm ? threeTerms.Direction(i, old, g) : twoTerms.Direction(i, old, g);
            direction = box.IfInside(x, i, direction, T.IfLess(default, T.Abs(g), box.Allow(direction, x, i), default));
            gd = T.MultiplyAdd(g, direction, gd);
            dd = T.MultiplyAdd(direction, direction, dd);
            direction.Store(change.D + i);
        }

        products.Add(new DirectionProducts { GD = gd.Sum(), DD = dd.Sum() });
    }
}
