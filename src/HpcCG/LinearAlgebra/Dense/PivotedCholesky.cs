namespace HpcCG.LinearAlgebra;

/// <summary>
/// L D L' of a small symmetric matrix with a unit diagonal, in place, taking the largest pivot first. It stops where the
/// rest is singular or indefinite, and can then give a direction of negative or no curvature.
/// </summary>
internal readonly unsafe struct PivotedCholesky
{
    private readonly double* a;
    private readonly int* order;
    private readonly int size;

    /// <summary>Factorises the matrix as far as its pivots exceed the least.</summary>
    [MethodImpl(AggressiveOptimization)]
    public PivotedCholesky(double* matrix, int* order, int size, double leastPivot)
    {
        a = matrix;
        this.order = order;
        this.size = size;
        for (int i = 0; i < size; i++)
        {
            order[i] = i;
        }

        while (Rank < size && SwapInLargestPivot(Rank) > leastPivot)
        {
            Eliminate(Rank);
            Rank++;
        }
    }

    public int Rank { get; }

    /// <summary>Replaces the right-hand side by the solution over the factorised variables, the others staying at zero.</summary>
    public void Solve(Span<double> vector)
    {
        for (int k = 0; k < Rank; k++)
        {
            for (int j = 0; j < k; j++)
            {
                vector[order[k]] -= At(j, k) * vector[order[j]];
            }
        }

        for (int k = 0; k < size; k++)
        {
            vector[order[k]] = k < Rank ? vector[order[k]] / At(k, k) : 0;
        }

        SubstituteBack(vector);
    }

    /// <summary>The direction of least curvature among those of one or two of the remaining variables, the factorised ones following.</summary>
    public void FindLeastCurvature(Span<double> direction)
    {
        (int First, int Second, double Curvature) least = (Rank, Rank, double.PositiveInfinity);
        for (int i = Rank; i < size; i++)
        {
            for (int j = i; j < size; j++)
            {
                double curvature = i == j ? At(i, i) : ((At(i, i) + At(j, j)) / 2) - Math.Abs(At(i, j));
                least = curvature < least.Curvature ? (i, j, curvature) : least;
            }
        }

        direction.Clear();
        direction[order[least.Second]] = At(least.First, least.Second) > 0 ? -1 : 1;
        direction[order[least.First]] = 1;
        SubstituteBack(direction);
    }

    /// <summary>Whether what is left of the matrix is all but zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool IsRestWithin(double tolerance)
    {
        bool isWithin = true;
        for (int i = Rank; i < size; i++)
        {
            for (int j = i; j < size; j++)
            {
                isWithin &= Math.Abs(At(i, j)) <= tolerance;
            }
        }

        return isWithin;
    }

    /// <summary>The direction of one of the remaining variables, the factorised ones following.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void FindNullDirection(int k, Span<double> direction)
    {
        direction.Clear();
        direction[order[k]] = 1;
        SubstituteBack(direction);
    }

    [MethodImpl(AggressiveInlining)]
    private ref double At(int row, int column) => ref a[(order[row] * size) + order[column]];

    [MethodImpl(AggressiveInlining)]
    private void SubstituteBack(Span<double> vector)
    {
        for (int k = Rank - 1; k >= 0; k--)
        {
            for (int j = k + 1; j < size; j++)
            {
                vector[order[k]] -= At(k, j) * vector[order[j]];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private double SwapInLargestPivot(int k)
    {
        for (int i = k + 1; i < size; i++)
        {
            if (At(i, i) > At(k, k))
            {
                (order[k], order[i]) = (order[i], order[k]);
            }
        }

        return At(k, k);
    }

    /// <summary>Row k becomes the multipliers.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Eliminate(int k)
    {
        double* pivotRow = a + (order[k] * size);
        for (int i = k + 1; i < size; i++)
        {
            double* row = a + (order[i] * size);
            double factor = row[order[k]] / pivotRow[order[k]];
            for (int j = k + 1; j < size; j++)
            {
                row[order[j]] -= factor * pivotRow[order[j]];
            }
        }

        for (int j = k + 1; j < size; j++)
        {
            pivotRow[order[j]] /= pivotRow[order[k]];
        }
    }
}
