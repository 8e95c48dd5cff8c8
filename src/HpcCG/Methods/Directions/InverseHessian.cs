using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>A dense symmetric matrix H, the inverse of the BFGS matrix B, so that nothing is ever factorised.</summary>
internal readonly unsafe struct InverseHessian(double* elements, int size)
{
    private const int LargestSize = 20_000;

    public double this[int row, int column] => elements[(row * Stride(size)) + column];

    public static long Elements(int size) => size * (long)Stride(size);

    public static void RequireRoom(int size, string method)
    {
        double bytes = sizeof(double) * (double)Elements(size);
        if (size > LargestSize || (size > 1000 && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0))
        {
            throw Require.Bad(
                nameof(method),
                $"'{method}' keeps a matrix, which for {size} variables would need {bytes / 1e9:N1} GB; its limit is {LargestSize} variables or half the memory. Use 'lbfgs' or the default method."
            );
        }
    }

    /// <summary>Sets it to a diagonal, or to a multiple of the identity.</summary>
    public void Reset(double scale, double* diagonal)
    {
        for (int row = 0; row < size; row++)
        {
            double* start = elements + (row * Stride(size));
            new Span<double>(start, size).Clear();
            start[row] = diagonal is null ? scale : scale * diagonal[row];
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Multiply(double* result, double* vector) =>
        Hardware.Run(new Product(elements, size, result, vector, null, null), size);

    /// <summary>Adds s a' + a s', and multiplies by the vector in the same trip through the matrix.</summary>
    [MethodImpl(AggressiveInlining)]
    public void UpdateAndMultiply(double* s, double* a, double* result, double* vector) =>
        Hardware.Run(new Product(elements, size, result, vector, s, a), size);

    private static nint Stride(int size) => size < 8 ? size : ((nint)size + 7) & -8;

    /// <summary>Runs some columns of every row.</summary>
    private readonly struct Product(double* matrix, int size, double* result, double* vector, double* s, double* a)
        : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            double* row = matrix,
                v = vector,
                left = s,
                right = a;
            for (int i = 0; i < size; i++, row += Stride(size))
            {
                T sum = default;
                if (left is null)
                {
                    for (nint j = from; j < to; j += T.Count)
                    {
                        sum = T.MultiplyAdd(T.Load(row + j), T.Load(v + j), sum);
                    }
                }
                else
                {
                    T si = T.Of(left[i]);
                    T ai = T.Of(right[i]);
                    for (nint j = from; j < to; j += T.Count)
                    {
                        // Unfused, so that the two halves of the matrix round alike.
                        T updated = T.Load(row + j) + ((si * T.Load(right + j)) + (ai * T.Load(left + j)));
                        updated.Store(row + j);
                        sum = T.MultiplyAdd(updated, T.Load(v + j), sum);
                    }
                }

                result[i] = from == 0 ? sum.Sum() : result[i] + sum.Sum();
            }
        }
    }
}
