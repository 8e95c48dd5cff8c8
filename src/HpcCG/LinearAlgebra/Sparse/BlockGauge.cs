namespace HpcCG.LinearAlgebra;

/// <summary>
/// Fixes the directions within one block along which f does not change, such as the length of a quaternion that the
/// objective normalises. A step is then at right angles to them. Damping alone would let it run far along them, where f
/// is level only to first order.
/// </summary>
internal static unsafe class BlockGauge
{
    /// <summary>With a unit diagonal, a smaller pivot is rounding.</summary>
    private const double LeastPivot = 1e-12;

    /// <summary>Adds v v' to the block for each such direction v, and tells whether there was one.</summary>
    /// <param name="block">Its lower triangle, in the matrix.</param>
    [MethodImpl(AggressiveOptimization)]
    public static bool Fix(in Panel block)
    {
        const int Most = VariableBlocks.MostVariables;
        int size = block.Columns;
        double* scaled = stackalloc double[Most * Most];
        double* scales = stackalloc double[Most];
        int* order = stackalloc int[Most];
        double largest = Scale(block, scaled, scales);
        PivotedCholesky factor = new(scaled, order, size, LeastPivot);
        if (!(largest > 0) || factor.Rank == size || !factor.IsRestWithin(LeastPivot))
        {
            return false;
        }

        Span<double> direction = stackalloc double[Most];
        for (int k = factor.Rank; k < size; k++)
        {
            factor.FindNullDirection(k, direction[..size]);
            AddOuterProduct(block, direction[..size], scales, largest);
        }

        return true;
    }

    /// <summary>Scales to a unit diagonal, but for a column that is all rounding. Returns the largest of the diagonal.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Scale(in Panel block, double* scaled, double* scales)
    {
        int size = block.Columns;
        double largest = 0;
        for (int i = 0; i < size; i++)
        {
            largest = double.MaxNative(largest, block.Column(i)[i]);
        }

        for (int i = 0; i < size; i++)
        {
            scales[i] = 1 / Math.Sqrt(double.MaxNative(block.Column(i)[i], Tolerances.Rounding * largest));
            for (int j = 0; j <= i; j++)
            {
                scaled[(i * size) + j] = scaled[(j * size) + i] = block.Column(j)[i] * scales[i] * scales[j];
            }
        }

        return largest;
    }

    /// <summary>The weight may swamp the diagonal of one variable, which pins it. Swamping two would lose their other direction.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddOuterProduct(in Panel block, Span<double> direction, double* scales, double largest)
    {
        double squares = 0;
        (double first, double second) = (0, 0);
        for (int i = 0; i < direction.Length; i++)
        {
            direction[i] *= scales[i];
            squares += direction[i] * direction[i];
            double share = direction[i] * scales[i] * direction[i] * scales[i];
            (first, second) = (
                double.MaxNative(first, share),
                double.MaxNative(second, double.MinNative(first, share))
            );
        }

        double weight = Math.Min(largest / squares, 1 / second);
        for (int j = 0; j < direction.Length; j++)
        {
            for (int i = j; i < direction.Length; i++)
            {
                block.Column(j)[i] += weight * direction[i] * direction[j];
            }
        }
    }
}
