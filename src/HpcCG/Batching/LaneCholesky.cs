using HpcCG.CompilerServices;

namespace HpcCG.Batching;

/// <summary>The Cholesky factor L of a small matrix in each lane, after each variable is scaled by its unit.</summary>
/// <param name="factor">Room for the factor, by rows, whose diagonal is kept inverted.</param>
/// <param name="units">The unit of each variable, or zero for one that must not move.</param>
/// <param name="size">The number of variables.</param>
internal readonly unsafe struct LaneCholesky<T>(T* factor, T* units, int size)
    where T : unmanaged, IMathLanes<T>
{
    /// <summary>Factors the lower triangle plus a shift. Returns the least pivot, which is zero where there is no factor.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T Factor(T* matrix, T shift)
    {
        T least = T.Of(1) + shift;
        for (int i = 0; i < size; i++)
        {
            T* row = factor + (i * size);
            T* source = matrix + (i * size);
            T diagonal = T.IfLess(default, units[i], T.MultiplyAdd(source[i] * units[i], units[i], shift), T.Of(1));
            T pivot = diagonal;
            for (int j = 0; j < i; j++)
            {
                T* above = factor + (j * size);
                row[j] = Less(source[j] * units[i] * units[j], row, above, j) * above[j];
                pivot -= row[j] * row[j];
            }

            T isPositive = T.Less(T.Of(Tolerances.LeastPivot) * T.Abs(diagonal), pivot);
            least = T.Min(least, pivot & isPositive);
            row[i] = T.Of(1) / T.Sqrt(pivot);
        }

        return least;
    }

    /// <summary>Takes a gradient to the variables in which the matrix is the identity. It may work in place.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Forward(T* gradient, T* result)
    {
        for (int i = 0; i < size; i++)
        {
            T* row = factor + (i * size);
            result[i] = Less(gradient[i] * units[i], row, result, i) * row[i];
        }
    }

    /// <summary>Takes a step back from those variables, in place.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Backward(T* step)
    {
        for (int i = size - 1; i >= 0; i--)
        {
            T* row = factor + (i * size);
            T solved = step[i] * row[i];
            for (int k = 0; k < i; k++)
            {
                step[k] -= row[k] * solved;
            }

            step[i] = solved * units[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Less(T value, T* a, T* b, int count)
    {
        for (int k = 0; k < count; k++)
        {
            value -= a[k] * b[k];
        }

        return value;
    }
}
