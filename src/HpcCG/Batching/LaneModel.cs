using HpcCG.CompilerServices;
using HpcCG.Evaluation;

namespace HpcCG.Batching;

/// <summary>The current point of the problem in each lane, and the quadratic model of f around it.</summary>
internal sealed unsafe class LaneModel<T>
    where T : unmanaged, IMathLanes<T>
{
    private readonly T* sizes;
    private readonly T* product;
    private readonly double[]? lower;
    private readonly double[]? upper;
    private readonly bool isEuclidean;

    public LaneModel(Workspace memory, int size, MinimizeOptions options)
    {
        Size = size;
        X = (T*)memory.Lend((long)T.Count * size * (6 + (2 * size)));
        NativeMemory.Clear(X, (nuint)(sizeof(T) * size * (6 + (2 * size))));
        G = X + size;
        Units = G + size;
        IsFree = Units + size;
        sizes = IsFree + size;
        product = sizes + size;
        B = product + size;
        Factor = new LaneCholesky<T>(B + (size * size), Units, size);
        lower = options.Lower;
        upper = options.Upper;
        isEuclidean = options.Norm == NormKind.Euclidean;
    }

    public int Size { get; }

    public T* X { get; }

    public T* G { get; }

    /// <summary>The lower triangle of the model's Hessian, by rows.</summary>
    public T* B { get; }

    /// <summary>Each unit follows the greatest curvature that its variable has had, as in Moré (1978).</summary>
    public T* Units { get; }

    /// <summary>Whether no bound blocks a variable's way downhill.</summary>
    public T* IsFree { get; }

    public LaneCholesky<T> Factor { get; }

    public T Value { get; set; }

    /// <summary>The norm of the projected gradient.</summary>
    public T Norm { get; private set; }

    /// <summary>The largest B[i, i] x[i]^2. Rounding x moves f by a tiny fraction of this, even where f is zero.</summary>
    public T Stiffness { get; private set; }

    /// <summary>A change in f that may be rounding. The middle term is that of small residuals of large data.</summary>
    public T Noise
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            (T.Of(Tolerances.ValueNoise) * T.Abs(Value))
            + (T.Of(Tolerances.TermRounding) * T.Sqrt(T.Abs(Value)) * T.Sqrt(Stiffness))
            + (T.Of(Tolerances.TermRoundingSquared) * Stiffness);
    }

    [MethodImpl(AggressiveInlining)]
    public T Clamp(int i, T x)
    {
        x = lower is null ? x : T.IfLess(x, T.Of(lower[i]), T.Of(lower[i]), x);
        return upper is null ? x : T.IfLess(T.Of(upper[i]), x, T.Of(upper[i]), x);
    }

    /// <summary>Takes the generated matrix, which is half of the Hessian in no particular triangle.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void TakeMatrix(T lanes, T* matrix)
    {
        int n = Size;
        for (int i = 0; i < n; i++)
        {
            T* row = B + (i * n);
            for (int j = 0; j <= i; j++)
            {
                row[j] = T.Select(lanes, matrix[(i * n) + j] + matrix[(j * n) + i], row[j]);
            }
        }
    }

    /// <summary>A first diagonal matrix, whose step moves no variable by more than a tenth of its size.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void GuessMatrix(T lanes, T* x, T* gradient)
    {
        T slope = default;
        for (int i = 0; i < Size; i++)
        {
            slope += T.Abs(gradient[i]) * SizeOf(x[i]);
        }

        for (int i = 0; i < Size; i++)
        {
            T* row = B + (i * Size);
            for (int j = 0; j <= i; j++)
            {
                row[j] = T.Select(lanes, j < i ? default : T.Of(10) * slope / SizeOf(x[i]) / SizeOf(x[i]), row[j]);
            }
        }
    }

    /// <summary>The BFGS update for a step to a new gradient, skipped where the curvature along it is not positive.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void UpdateMatrix(T lanes, T* step, T* gradient)
    {
        T sBs = Curvature(step);
        T sy = default;
        for (int i = 0; i < Size; i++)
        {
            sy += step[i] * (gradient[i] - G[i]);
        }

        lanes = lanes & T.Less(default, sy) & T.Less(default, sBs);
        for (int i = 0; i < Size; i++)
        {
            T* row = B + (i * Size);
            T added = (gradient[i] - G[i]) / sy;
            T removed = product[i] / sBs;
            for (int j = 0; j <= i; j++)
            {
                row[j] = T.Select(lanes, row[j] + (added * (gradient[j] - G[j])) - (removed * product[j]), row[j]);
            }
        }
    }

    /// <summary>Moves some lanes to a new point, once they have its matrix.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void MoveTo(T lanes, T isStart, T* x, T* gradient)
    {
        T norm = default;
        T stiffness = default;
        for (int i = 0; i < Size; i++)
        {
            X[i] = T.Select(lanes, x[i], X[i]);
            G[i] = T.Select(lanes, gradient[i], G[i]);
            IsFree[i] = ~IsHeld(i);
            T slope = T.Abs(G[i]) & IsFree[i];
            T curvature = T.Abs(B[(i * Size) + i]);
            norm = isEuclidean ? T.MultiplyAdd(slope, slope, norm) : T.Max(norm, slope);
            stiffness = T.Max(stiffness, curvature * X[i] * X[i] & IsFree[i]);

            // A variable without curvature takes its unit from its slope.
            T isCurved = T.Less(default, curvature);
            T size = LaneMath.All(isCurved) ? curvature : T.Select(isCurved, curvature, slope / SizeOf(X[i]));
            sizes[i] = T.Max(sizes[i] & ~isStart, size);
            Units[i] = (T.Of(1) / T.Sqrt(sizes[i])) & IsFree[i] & T.Less(default, sizes[i]);
        }

        Norm = isEuclidean ? T.Sqrt(norm) : norm;
        Stiffness = stiffness;
    }

    /// <summary>The fall in f that the model predicts for a step.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T PredictedFall(T* step)
    {
        T rise = default;
        for (int i = 0; i < Size; i++)
        {
            T* row = B + (i * Size);
            T slope = T.MultiplyAdd(T.Of(0.5) * row[i], step[i], G[i]);
            for (int j = 0; j < i; j++)
            {
                slope = T.MultiplyAdd(row[j], step[j], slope);
            }

            rise = T.MultiplyAdd(slope, step[i], rise);
        }

        return default(T) - rise;
    }

    /// <summary>The squared length of a vector, in the variables' units.</summary>
    [MethodImpl(AggressiveInlining)]
    public T SquaredLength(T* vector)
    {
        T squares = default;
        for (int i = 0; i < Size; i++)
        {
            squares = T.MultiplyAdd(vector[i] * vector[i], sizes[i], squares);
        }

        return squares;
    }

    [MethodImpl(AggressiveInlining)]
    private static T SizeOf(T x) => T.IfLess(default, T.Abs(x), T.Abs(x), T.Of(1));

    [MethodImpl(AggressiveInlining)]
    private T IsHeld(int i)
    {
        T isLowest = lower is null ? default : T.LessOrEqual(X[i], T.Of(lower[i]));
        T isHighest = upper is null ? default : T.LessOrEqual(T.Of(upper[i]), X[i]);
        return (isLowest & (isHighest | T.Less(default, G[i]))) | (isHighest & T.Less(G[i], default));
    }

    /// <summary>s.B.s, leaving B s in the product.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Curvature(T* step)
    {
        T sBs = default;
        for (int i = 0; i < Size; i++)
        {
            product[i] = default;
            for (int j = 0; j < Size; j++)
            {
                product[i] += B[(Math.Max(i, j) * Size) + Math.Min(i, j)] * step[j];
            }

            sBs += product[i] * step[i];
        }

        return sBs;
    }
}
