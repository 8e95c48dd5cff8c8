using HpcCG.CompilerServices;

namespace HpcCG.Vectors;

// Each loop copies its pointers to locals, since the JIT must assume that a store could change a field.

/// <summary>sum = a + factor * b. It rounds as the kernels do, so a stored point is the point that they evaluated.</summary>
internal readonly unsafe struct AddScaled(double* sum, double* a, double factor, double* b) : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        double* result = sum,
            first = a,
            second = b;
        T scale = T.Of(factor);
        for (nint i = from; i < to; i += T.Count)
        {
            T.MultiplyAdd(scale, T.Load(second + i), T.Load(first + i)).Store(result + i);
        }
    }
}

/// <summary>Adds evenly spaced vectors to a sum, in their order.</summary>
internal readonly unsafe struct AddVectors(double* sum, double* first, nint spacing, int count) : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        double* result = sum;
        double* end = first + (count * spacing);
        nint step = spacing;
        for (nint i = from; i < to; i += T.Count)
        {
            T total = T.Load(result + i);
            for (double* vector = first; vector < end; vector += step)
            {
                total += T.Load(vector + i);
            }

            total.Store(result + i);
        }
    }
}

/// <summary>x += alpha d, with a copy of the result.</summary>
internal readonly unsafe struct MoveAndCopy(double* x, double alpha, double* d, double* copy) : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        double* point = x,
            direction = d,
            destination = copy;
        T step = T.Of(alpha);
        for (nint i = from; i < to; i += T.Count)
        {
            T moved = T.MultiplyAdd(step, T.Load(direction + i), T.Load(point + i));
            moved.Store(point + i);
            moved.Store(destination + i);
        }
    }
}

/// <summary>scaled = factor * a.</summary>
internal readonly unsafe struct Scale(double* scaled, double factor, double* a) : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        double* result = scaled,
            source = a;
        T scale = T.Of(factor);
        for (nint i = from; i < to; i += T.Count)
        {
            (scale * T.Load(source + i)).Store(result + i);
        }
    }
}

internal readonly unsafe struct Clear(double* vector) : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        double* target = vector;
        for (nint i = from; i < to; i += T.Count)
        {
            default(T).Store(target + i);
        }
    }
}

internal readonly unsafe struct Dot(double* a, double* b) : IVectorLoop<DotProduct>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref DotProduct products)
        where T : struct, ILanes<T>
    {
        T sum = default;
        for (nint i = from; i < to; i += T.Count)
        {
            sum = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), sum);
        }

        products.Value += sum.Sum();
    }
}

internal readonly unsafe struct WeightedDot(double* a, double* weights, double* b) : IVectorLoop<DotProduct>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref DotProduct products)
        where T : struct, ILanes<T>
    {
        T sum = default;
        for (nint i = from; i < to; i += T.Count)
        {
            sum = T.MultiplyAdd(T.Load(a + i) * T.Load(weights + i), T.Load(b + i), sum);
        }

        products.Value += sum.Sum();
    }
}

internal readonly unsafe struct MeasureElements(double* vector) : IVectorLoop<Magnitude>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Magnitude products)
        where T : struct, ILanes<T>
    {
        T largest = default;
        T zeroIfFinite = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T element = T.Load(vector + i);
            largest = T.Max(largest, T.Abs(element));
            zeroIfFinite = T.MultiplyAdd(element, default, zeroIfFinite);
        }

        products.Add(new Magnitude { Largest = largest.Largest(), ZeroIfFinite = zeroIfFinite.Sum() });
    }
}

/// <summary>sum = scaleOfA * a + factor * b, taking the product of that with another vector.</summary>
internal readonly unsafe struct AddScaledAndDot(
    double* sum,
    double scaleOfA,
    double* a,
    double factor,
    double* b,
    double* other
) : IVectorLoop<DotProduct>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref DotProduct products)
        where T : struct, ILanes<T>
    {
        double* result = sum,
            first = a,
            second = b,
            partner = other;
        T onFirst = T.Of(scaleOfA);
        T onSecond = T.Of(factor);
        T dot = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T value = T.MultiplyAdd(onSecond, T.Load(second + i), onFirst * T.Load(first + i));
            value.Store(result + i);
            dot = T.MultiplyAdd(value, T.Load(partner + i), dot);
        }

        products.Value += dot.Sum();
    }
}

/// <summary>
/// Stores s and y, taking s.y and y.y. With bounds, a variable that did not move is left out of y,
/// so that a quasi-Newton method learns the curvature of the free variables alone.
/// </summary>
internal readonly unsafe struct StoreSecant(
    double* s,
    double* y,
    double alpha,
    double* d,
    double* gradient,
    double* previous,
    bool isBounded
) : IVectorLoop<SecantProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref SecantProducts products)
        where T : struct, ILanes<T>
    {
        T sy = default;
        T yy = default;
        for (nint i = from; i < to; i += T.Count)
        {
            (T step, T change) = StoreAt<T>(i);
            sy = T.MultiplyAdd(step, change, sy);
            yy = T.MultiplyAdd(change, change, yy);
        }

        products.SY += sy.Sum();
        products.YY += yy.Sum();
    }

    /// <summary>The same without the products.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Store<T>(nint from, nint to)
        where T : struct, ILanes<T>
    {
        StoreSecant copy = this;
        for (nint i = from; i < to; i += T.Count)
        {
            copy.StoreAt<T>(i);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private (T Step, T Change) StoreAt<T>(nint i)
        where T : struct, ILanes<T>
    {
        T step = T.Of(alpha) * T.Load(d + i);
        T change = T.Load(gradient + i) - T.Load(previous + i);
        change = isBounded ? T.IfLess(default, T.Abs(step), change, default) : change;
        step.Store(s + i);
        change.Store(y + i);
        return (step, change);
    }
}

/// <summary>Copies and measures the start, and clears the direction.</summary>
internal readonly unsafe struct LoadStart(double* x, double* start, double* d) : IVectorLoop<Magnitude>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Magnitude products)
        where T : struct, ILanes<T>
    {
        T largest = default,
            zeroIfFinite = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T element = T.Load(start + i);
            largest = T.Max(largest, T.Abs(element));
            zeroIfFinite = T.MultiplyAdd(element, default, zeroIfFinite);
            element.Store(x + i);
            default(T).Store(d + i);
        }

        products.Add(new Magnitude { ZeroIfFinite = zeroIfFinite.Sum(), Largest = largest.Largest() });
    }
}

internal readonly unsafe struct MultiplyElements(double* product, double* a, double* b) : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        for (nint i = from; i < to; i += T.Count)
        {
            (T.Load(a + i) * T.Load(b + i)).Store(product + i);
        }
    }
}
