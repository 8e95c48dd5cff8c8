using HpcCG.CompilerServices;

namespace HpcCG.Vectors;

// Each loop copies its pointers to locals, since the JIT must assume that a store could change a field.

/// <summary>sum = a + factor * b. It rounds as the kernels do, so a stored point is the point that they evaluated.</summary>
internal readonly unsafe struct AddScaled(double* sum, double* a, double factor, double* b) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        double* result = sum, first = a, second = b;
        T scale = T.Of(factor);
        for (nint i = from; i < to; i += T.Count)
        {
            T.MultiplyAdd(scale, T.Load(second + i), T.Load(first + i)).Store(result + i);
        }
    }
}

/// <summary>scaled = factor * a.</summary>
internal readonly unsafe struct Scale(double* scaled, double factor, double* a) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        double* result = scaled, source = a;
        T scale = T.Of(factor);
        for (nint i = from; i < to; i += T.Count)
        {
            (scale * T.Load(source + i)).Store(result + i);
        }
    }
}

internal readonly unsafe struct Clear(double* vector) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        double* target = vector;
        for (nint i = from; i < to; i += T.Count)
        {
            default(T).Store(target + i);
        }
    }
}

/// <summary>Takes a.b as GD, and the largest magnitude in a.</summary>
internal readonly unsafe struct Dot(double* a, double* b) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        T sum = default, largest = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T element = T.Load(a + i);
            sum = T.MultiplyAdd(element, T.Load(b + i), sum);
            largest = T.Max(largest, T.Abs(element));
        }

        products.GD += sum.Sum();
        products.Largest = double.MaxNative(products.Largest, largest.Largest());
    }
}

/// <summary>sum = scaleOfA * a + factor * b, taking the product of that with another vector as GD.</summary>
internal readonly unsafe struct AddScaledAndDot(double* sum, double scaleOfA, double* a, double factor, double* b, double* other) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        double* result = sum, first = a, second = b, partner = other;
        (T onFirst, T onSecond, T dot) = (T.Of(scaleOfA), T.Of(factor), default);
        for (nint i = from; i < to; i += T.Count)
        {
            T value = T.MultiplyAdd(onSecond, T.Load(second + i), onFirst * T.Load(first + i));
            value.Store(result + i);
            dot = T.MultiplyAdd(value, T.Load(partner + i), dot);
        }

        products.GD += dot.Sum();
    }
}

/// <summary>
/// Stores s and y, taking s.y as GD, and y.y. With bounds, a variable that did not move is left out of y,
/// so that a quasi-Newton method learns the curvature of the free variables alone.
/// </summary>
internal readonly unsafe struct StoreSecant(double* s, double* y, double alpha, double* d, double* gradient, double* previous, bool isBounded) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        (T length, T least, T sy, T yy) = (T.Of(alpha), T.Of(isBounded ? 0 : -1), default, default);
        for (nint i = from; i < to; i += T.Count)
        {
            T step = length * T.Load(d + i);
            T change = T.IfLess(least, T.Abs(step), T.Load(gradient + i) - T.Load(previous + i), default);
            sy = T.MultiplyAdd(step, change, sy);
            yy = T.MultiplyAdd(change, change, yy);
            step.Store(s + i);
            change.Store(y + i);
        }

        products.GD += sy.Sum();
        products.YY += yy.Sum();
    }
}

/// <summary>Copies the start and clears the direction. Takes the largest magnitude, and a GG that is NaN unless all are finite.</summary>
internal readonly unsafe struct LoadStart(double* x, double* start, double* d) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        T largest = default, poison = default;
        for (nint i = from; i < to; i += T.Count)
        {
            T element = T.Load(start + i);
            (largest, poison) = (T.Max(largest, T.Abs(element)), T.MultiplyAdd(element, default, poison));
            element.Store(x + i);
            default(T).Store(d + i);
        }

        products.Add(new Products { GG = poison.Sum(), Largest = largest.Largest() });
    }
}

internal readonly unsafe struct MultiplyElements(double* product, double* a, double* b) : IVectorLoop
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref Products products) where T : struct, ILanes<T>
    {
        for (nint i = from; i < to; i += T.Count)
        {
            (T.Load(a + i) * T.Load(b + i)).Store(product + i);
        }
    }
}
