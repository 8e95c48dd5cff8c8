using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>Columns of a Cholesky factor, stored one after another. The first rows are the columns' own triangle.</summary>
/// <remarks>Products read up to <see cref="Slack"/> elements past the end, so its memory must have them.</remarks>
internal readonly unsafe struct Panel(double* first, int rows, int columns)
{
    public const int Slack = 32;

    /// <summary>The columns of a product that are formed together.</summary>
    public const int Block = 4;

    /// <summary>A pivot below this fraction of its diagonal is taken for zero.</summary>
    private const double LeastPivot = 1e-14;

    private const double MostNegativePivot = 1e-7;

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>The room that a block of a product needs for each of its columns.</summary>
    public static int Padded(int rows) => (rows + Slack - 1) & -Slack;

    public double* Column(int column) => first + ((nint)column * rows);

    /// <summary>Sets result[c * Padded(count) + i] to the dot product of row from + i of this and row from + c of the other.</summary>
    [MethodImpl(AggressiveInlining)]
    public void MultiplyBlock(in Panel other, int from, int depth, double* result)
    {
        int count = rows - from;
        int lanes = 2 * Hardware.VectorBits / 64;
        BlockProduct product = new(first + from, other.Column(0) + from, rows, depth, result, Padded(count));
        Hardware.Run(product, (count + lanes - 1) & -lanes);
    }

    /// <summary>Factors it in place, keeping the inverse of each diagonal element. False if it is indefinite.</summary>
    /// <param name="diagonal">The diagonal of the matrix, against which pivots are judged.</param>
    /// <param name="work">Room for a block of a product.</param>
    [MethodImpl(AggressiveOptimization)]
    public bool TryFactor(double* diagonal, double* work)
    {
        for (int start = 0; start < columns; start += Block)
        {
            if (start > 0)
            {
                MultiplyBlock(in this, start, depth: start, work);
                AddBlock(start, -1, work);
            }

            for (int j = start; j < Math.Min(columns, start + Block); j++)
            {
                if (!TryFinishColumn(j, start, Math.Abs(diagonal[j])))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Adds a multiple of a block of a product to the columns from the given one on.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddBlock(int start, double factor, double* block)
    {
        for (int c = 0; c < Math.Min(Block, columns - start); c++)
        {
            double* target = Column(start + c) + start;
            AddMultiple(target, factor, block + (c * Padded(rows - start)), rows - start);
        }
    }

    /// <summary>Eliminates its columns from a vector that has an element for each row.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SolveForward(double* vector)
    {
        for (int j = 0; j < columns; j++)
        {
            double* column = Column(j);
            vector[j] *= column[j];
            AddMultiple(vector + j + 1, -vector[j], column + j + 1, rows - j - 1);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void SolveBackward(double* vector)
    {
        for (int j = columns - 1; j >= 0; j--)
        {
            double* column = Column(j);
            vector[j] = (vector[j] - DotOf(column + j + 1, vector + j + 1, rows - j - 1)) * column[j];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddMultiple(double* target, double factor, double* source, int count)
    {
        if (count >= Slack)
        {
            Hardware.Run(new AddScaled(target, target, factor, source), count);
            return;
        }

        for (nint i = 0; i < count; i++)
        {
            target[i] += factor * source[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static double DotOf(double* a, double* b, int count)
    {
        if (count >= Slack)
        {
            return Hardware.Sum(new Dot(a, b), count);
        }

        double sum = 0;
        for (nint i = 0; i < count; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>A singular direction, such as a free translation, gets the diagonal for its pivot.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool TryFinishColumn(int j, int start, double size)
    {
        double* column = Column(j);
        for (int k = start; k < j; k++)
        {
            AddMultiple(column + j, -Column(k)[j], Column(k) + j, rows - j);
        }

        double pivot = column[j];
        if (!(pivot >= -MostNegativePivot * size && pivot < double.PositiveInfinity))
        {
            return false;
        }

        double inverse =
            1
            / Math.Sqrt(
                pivot > LeastPivot * size ? pivot
                : size > 0 ? size
                : 1
            );
        column[j] = inverse;
        for (int i = j + 1; i < rows; i++)
        {
            column[i] *= inverse;
        }

        return true;
    }

    /// <summary>Keeps two vectors of four columns in registers, so its range must be an even number of vectors.</summary>
    private readonly struct BlockProduct(
        double* left,
        double* right,
        nint stride,
        int depth,
        double* result,
        nint spacing
    ) : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            for (nint i = from; i < to; i += 2 * T.Count)
            {
                T low0 = default,
                    low1 = default,
                    low2 = default,
                    low3 = default;
                T high0 = default,
                    high1 = default,
                    high2 = default,
                    high3 = default;
                double* a = left + i;
                double* b = right;
                for (int k = depth; k > 0; k--, a += stride, b += stride)
                {
                    T low = T.Load(a);
                    T high = T.Load(a + T.Count);
                    Accumulate(low, high, T.Of(b[0]), ref low0, ref high0);
                    Accumulate(low, high, T.Of(b[1]), ref low1, ref high1);
                    Accumulate(low, high, T.Of(b[2]), ref low2, ref high2);
                    Accumulate(low, high, T.Of(b[3]), ref low3, ref high3);
                }

                Store(low0, high0, result + i);
                Store(low1, high1, result + spacing + i);
                Store(low2, high2, result + (2 * spacing) + i);
                Store(low3, high3, result + (3 * spacing) + i);
            }
        }

        [MethodImpl(AggressiveInlining)]
        private static void Accumulate<T>(T low, T high, T factor, ref T lowSum, ref T highSum)
            where T : struct, ILanes<T>
        {
            lowSum = T.MultiplyAdd(low, factor, lowSum);
            highSum = T.MultiplyAdd(high, factor, highSum);
        }

        [MethodImpl(AggressiveInlining)]
        private static void Store<T>(T low, T high, double* target)
            where T : struct, ILanes<T>
        {
            low.Store(target);
            high.Store(target + T.Count);
        }
    }
}
