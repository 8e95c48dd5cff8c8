using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// Columns of a Cholesky factor. The first rows are the columns' own triangle, whose diagonal is kept inverted.
/// Each element is rounded alike however the rows are divided, so threads cannot change a bit.
/// </summary>
/// <remarks>Vector loops read up to <see cref="Slack"/> elements past the end, so its memory must have them.</remarks>
internal readonly unsafe struct Panel(double* first, int rows, int columns, nint stride)
{
    public const int Slack = 32;

    /// <summary>The columns that are kept in registers together.</summary>
    public const int Block = 4;

    /// <summary>A pivot below this fraction of its diagonal is taken for zero.</summary>
    private const double LeastPivot = 1e-14;

    /// <summary>Rounding can take a singular pivot this far below zero.</summary>
    private const double MostNegativePivot = 1e-7;

    public int Rows => rows;

    public int Columns => columns;

    public nint Stride => stride;

    private static int Lanes => Hardware.VectorBits / 64;

    public double* Column(int column) => first + (column * stride);

    /// <summary>Cuts the variable of a row off from the others, before it is factored.</summary>
    public void Isolate(int row)
    {
        for (int j = 0; j < Math.Min(row, columns); j++)
        {
            Column(j)[row] = 0;
        }

        if (row < columns)
        {
            Column(row)[row] = Math.Abs(Column(row)[row]);
            new Span<double>(Column(row) + row + 1, rows - row - 1).Clear();
        }
    }

    /// <summary>Factors its own triangle in place. False if that is indefinite.</summary>
    /// <param name="diagonal">The diagonal of the matrix, against which pivots are judged.</param>
    [MethodImpl(AggressiveOptimization)]
    public bool TryFactorTriangle(double* diagonal)
    {
        for (int start = 0; start < columns; start += Block)
        {
            int end = Math.Min(columns, start + Block);
            for (int j = start; j < end; j++)
            {
                if (!TryFinishColumn(j, end, Math.Abs(diagonal[j])))
                {
                    return false;
                }
            }

            NoTotals none = default;
            Hardware.Run(new DivideRows(first, stride, start, end), end, columns, ref none);
        }

        return true;
    }

    /// <summary>Finishes some of the rows below a factored triangle.</summary>
    [MethodImpl(AggressiveInlining)]
    public void FactorRows(int from, int to)
    {
        NoTotals none = default;
        Hardware.Run(new DivideRows(first, stride, 0, columns), from, to, ref none);
    }

    /// <summary>Solves for its own variables in place, and writes what they take from each row below.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SolveForward(double* own, double* below)
    {
        for (int j = 0; j < columns; j++)
        {
            double* column = Column(j);
            double value = own[j] *= column[j];
            for (int i = j + 1; i < columns; i++)
            {
                own[i] -= value * column[i];
            }
        }

        Hardware.Run(new CombineColumns(first + columns, stride, columns, own, below), WholeVectorsBelow);
    }

    /// <summary>Solves for its own variables in place, given those of the rows below, after which there must be room.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SolveBackward(double* own, double* below)
    {
        for (int i = rows - columns; i < WholeVectorsBelow; i++)
        {
            below[i] = 0;
        }

        Hardware.Run(new SubtractDots(first + columns, stride, columns, own, below), WholeVectorsBelow);
        for (int j = columns - 1; j >= 0; j--)
        {
            double* column = Column(j);
            double value = own[j];
            for (int i = columns - 1; i > j; i--)
            {
                value -= column[i] * own[i];
            }

            own[j] = value * column[j];
        }
    }

    private int WholeVectorsBelow => (rows - columns + Lanes - 1) & -Lanes;

    /// <summary>A singular direction, such as a free translation, gets the diagonal for its pivot.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool TryFinishColumn(int j, int end, double size)
    {
        double pivot = Reduced(j, j);
        if (!(pivot >= -MostNegativePivot * size && pivot < double.PositiveInfinity))
        {
            return false;
        }

        double fallback = size > 0 ? size : 1;
        double inverse = Column(j)[j] = 1 / Math.Sqrt(pivot > LeastPivot * size ? pivot : fallback);
        for (int i = j + 1; i < end; i++)
        {
            Column(j)[i] = Reduced(i, j) * inverse;
        }

        return true;
    }

    [MethodImpl(AggressiveInlining)]
    private double Reduced(int i, int j)
    {
        double sum = 0;
        double* column = first;
        for (int k = 0; k < j; k++, column += stride)
        {
            sum += column[i] * column[j];
        }

        return column[i] - sum;
    }

    /// <summary>Divides rows by the transposed triangle, in some of the columns.</summary>
    private readonly struct DivideRows(double* first, nint stride, int start, int end) : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            int j = start;
            for (; j + Block <= end; j += Block)
            {
                for (nint i = from; i < to; i += T.Count)
                {
                    DivideFour<T>(first, stride, i, j);
                }
            }

            for (; j < end; j++)
            {
                for (nint i = from; i < to; i += T.Count)
                {
                    DivideOne<T>(first, stride, i, j);
                }
            }
        }

        [MethodImpl(AggressiveInlining)]
        private static void DivideOne<T>(double* column, nint stride, nint i, nint j)
            where T : struct, ILanes<T>
        {
            T sum = default;
            for (nint k = 0; k < j; k++, column += stride)
            {
                sum = T.MultiplyAdd(T.Load(column + i), T.Of(column[j]), sum);
            }

            Finish(column, i, j, sum);
        }

        [MethodImpl(AggressiveInlining)]
        private static void DivideFour<T>(double* column, nint stride, nint i, nint j)
            where T : struct, ILanes<T>
        {
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            T known;
            for (nint k = 0; k < j; k++, column += stride)
            {
                known = T.Load(column + i);
                s0 = T.MultiplyAdd(known, T.Of(column[j]), s0);
                s1 = T.MultiplyAdd(known, T.Of(column[j + 1]), s1);
                s2 = T.MultiplyAdd(known, T.Of(column[j + 2]), s2);
                s3 = T.MultiplyAdd(known, T.Of(column[j + 3]), s3);
            }

            known = Finish(column, i, j, s0);
            s1 = T.MultiplyAdd(known, T.Of(column[j + 1]), s1);
            s2 = T.MultiplyAdd(known, T.Of(column[j + 2]), s2);
            s3 = T.MultiplyAdd(known, T.Of(column[j + 3]), s3);
            column += stride;
            known = Finish(column, i, j + 1, s1);
            s2 = T.MultiplyAdd(known, T.Of(column[j + 2]), s2);
            s3 = T.MultiplyAdd(known, T.Of(column[j + 3]), s3);
            column += stride;
            known = Finish(column, i, j + 2, s2);
            Finish(column + stride, i, j + 3, T.MultiplyAdd(known, T.Of(column[j + 3]), s3));
        }

        [MethodImpl(AggressiveInlining)]
        private static T Finish<T>(double* column, nint i, nint j, T sum)
            where T : struct, ILanes<T>
        {
            T value = (T.Load(column + i) - sum) * T.Of(column[j]);
            value.Store(column + i);
            return value;
        }
    }

    private readonly struct CombineColumns(double* first, nint stride, int columns, double* weights, double* result)
        : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveInlining)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            for (nint i = from; i < to; i += T.Count)
            {
                default(T).Store(result + i);
            }

            // Along the columns, which is how they lie in memory.
            for (int j = 0; j < columns; j++)
            {
                double* column = first + (j * stride);
                T weight = T.Of(weights[j]);
                for (nint i = from; i < to; i += T.Count)
                {
                    T.MultiplyAdd(T.Load(column + i), weight, T.Load(result + i)).Store(result + i);
                }
            }
        }
    }

    private readonly struct SubtractDots(double* first, nint stride, int columns, double* results, double* vector)
        : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveInlining)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            for (int j = 0; j < columns; j++)
            {
                double* column = first + (j * stride);
                T sum = default;
                for (nint i = from; i < to; i += T.Count)
                {
                    sum = T.MultiplyAdd(T.Load(column + i), T.Load(vector + i), sum);
                }

                results[j] -= sum.Sum();
            }
        }
    }
}
