using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

// Independent blocks, one in each lane. Factorising is so cheap here that no factor is stored.

internal readonly unsafe struct SolveDiagonal(Bands matrix, PreconditionedGradient vectors)
    : IVectorLoop<PreconditionedProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref PreconditionedProducts products)
        where T : struct, ILanes<T>
    {
        Bands bands = matrix;
        PreconditionedMeter<T> meter = new(vectors);
        for (nint i = from; i < to; i += T.Count)
        {
            T g = T.Load(vectors.G + i);
            meter.Store(i, g / bands.Pivot(T.Load(bands[0] + i), g, default));
        }

        meter.AddTo(ref products);
    }
}

/// <summary>Runs over pairs of variables.</summary>
internal readonly unsafe struct SolvePairs(Bands matrix, PreconditionedGradient vectors)
    : IVectorLoop<PreconditionedProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref PreconditionedProducts products)
        where T : struct, ILanes<T>
    {
        Bands bands = matrix;
        PreconditionedMeter<T> meter = new(vectors);
        for (nint i = 2 * from; i < 2 * to; i += 2 * T.Count)
        {
            T.Split(T.Load(vectors.G + i), T.Load(vectors.G + i + T.Count), out T g0, out T g1);
            T.Split(T.Load(bands[0] + i), T.Load(bands[0] + i + T.Count), out T a00, out T a11);
            T.Split(T.Load(bands[1] + i), T.Load(bands[1] + i + T.Count), out T a01, out _);
            T inverse = T.Of(1) / bands.Pivot(a00, g0, default);
            T factor = a01 * inverse;
            T right = g1 - (factor * g0);
            T z1 = right / bands.Pivot(a11 - (factor * a01), right, T.Of(1e-12) * T.Abs(a11));
            T.Weave((g0 * inverse) - (factor * z1), z1, out T low, out T high);
            meter.Store(i, low);
            meter.Store(i + T.Count, high);
        }

        meter.AddTo(ref products);
    }
}

/// <summary>Runs over fours of variables.</summary>
internal readonly unsafe struct SolveFours(Bands matrix, PreconditionedGradient vectors)
    : IVectorLoop<PreconditionedProducts>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref PreconditionedProducts products)
        where T : struct, ILanes<T>
    {
        PreconditionedMeter<T> meter = new(vectors);
        Four<Four<T>> rows = default;
        Four<T> z = default;
        for (nint i = 4 * from; i < 4 * to; i += 4 * T.Count)
        {
            for (int band = 0; band < 4; band++)
            {
                rows[band] = band < matrix.Count ? Deal<T>(matrix[band] + i) : default;
            }

            z = Deal<T>(vectors.G + i);
            Solve(ref rows, ref z);
            T.Weave(z[0], z[2], out T evens0, out T evens1);
            T.Weave(z[1], z[3], out T odds0, out T odds1);
            T.Weave(evens0, odds0, out z[0], out z[1]);
            T.Weave(evens1, odds1, out z[2], out z[3]);
            for (int k = 0; k < 4; k++)
            {
                meter.Store(i + (k * T.Count), z[k]);
            }
        }

        meter.AddTo(ref products);
    }

    [MethodImpl(AggressiveInlining)]
    private static Four<T> Deal<T>(double* source)
        where T : struct, ILanes<T>
    {
        Four<T> phases = default;
        T.Split(T.Load(source), T.Load(source + T.Count), out T evens0, out T odds0);
        T.Split(T.Load(source + (2 * T.Count)), T.Load(source + (3 * T.Count)), out T evens1, out T odds1);
        T.Split(evens0, evens1, out phases[0], out phases[2]);
        T.Split(odds0, odds1, out phases[1], out phases[3]);
        return phases;
    }

    /// <summary>L D L' in place, on bands as a[band][row].</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Solve<T>(ref Four<Four<T>> a, ref Four<T> z)
        where T : struct, ILanes<T>
    {
        Four<T> diagonal = a[0];
        for (int row = 0; row < 4; row++)
        {
            T inverse = T.Of(1) / matrix.Pivot(a[0][row], z[row], T.Of(1e-12) * T.Abs(diagonal[row]));
            for (int k = 1; row + k < 4; k++)
            {
                T factor = a[k][row] * inverse;
                for (int m = k; row + m < 4; m++)
                {
                    a[m - k][row + k] -= factor * a[m][row];
                }

                z[row + k] -= factor * z[row];
                a[k][row] = factor;
            }

            z[row] *= inverse;
        }

        for (int row = 2; row >= 0; row--)
        {
            for (int k = 1; row + k < 4; k++)
            {
                z[row] -= a[k][row] * z[row + k];
            }
        }
    }

    [InlineArray(4)]
    private struct Four<T>
    {
        private T first;
    }
}
