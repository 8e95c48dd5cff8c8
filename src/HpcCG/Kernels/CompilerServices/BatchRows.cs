using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>Adds outer products of rows to a matrix in each lane, a few rows at a time, so that each element is loaded and stored seldom.</summary>
internal sealed unsafe class BatchRows
{
    private const int Block = 8;

    private readonly PinnedBuffer buffer = new();
    private readonly int length;
    private readonly double* matrix;

    /// <summary>The weights of the waiting rows, and then each variable's elements in them.</summary>
    private readonly double* columns;
    private int count;

    public BatchRows(double* matrix, int length, int width)
    {
        this.matrix = matrix;
        this.length = length;
        columns = buffer.Cleared<double>((long)width * Block * (length + 1));
    }

    /// <summary>Takes a row, and clears it.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add<T>(Span<T> row, T weight)
        where T : unmanaged, IMathLanes<T>
    {
        T* slot = (T*)columns + count;
        *slot = weight;

        // A row that does not count may hold NaN.
        T counts = ~T.LessOrEqual(T.Abs(weight), default);
        foreach (ref T element in row)
        {
            slot += Block;
            *slot = element & counts;
            element = default;
        }

        if (++count == Block)
        {
            Flush<T>();
        }
    }

    /// <summary>Each element gets its rows in their own order, so where a block ends cannot change a bit.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Flush<T>()
        where T : unmanaged, IMathLanes<T>
    {
        var weights = (T*)columns;
        for (int i = 0; i < length && count > 0; i++)
        {
            T* column = weights + ((i + 1) * Block);
            for (int unused = count; unused < Block; unused++)
            {
                weights[unused] = default;
                column[unused] = default;
            }

            AddToRow((T*)matrix + (i * length), i, weights, column);
        }

        count = 0;
    }

    /// <summary>The Hessian is the matrix plus its transpose, so the diagonal takes half.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddToRow<T>(T* row, int i, T* weights, T* column)
        where T : unmanaged, IMathLanes<T>
    {
        (T w0, T w1, T w2, T w3) = (
            weights[0] * column[0],
            weights[1] * column[1],
            weights[2] * column[2],
            weights[3] * column[3]
        );
        (T w4, T w5, T w6, T w7) = (
            weights[4] * column[4],
            weights[5] * column[5],
            weights[6] * column[6],
            weights[7] * column[7]
        );
        T* other = weights + Block;
        row[i] += row[i];
        for (int j = 0; j <= i; j++, other += Block)
        {
            T sum = T.MultiplyAdd(w1, other[1], T.MultiplyAdd(w0, other[0], row[j]));
            sum = T.MultiplyAdd(w3, other[3], T.MultiplyAdd(w2, other[2], sum));
            sum = T.MultiplyAdd(w5, other[5], T.MultiplyAdd(w4, other[4], sum));
            row[j] = T.MultiplyAdd(w7, other[7], T.MultiplyAdd(w6, other[6], sum));
        }

        row[i] *= T.Of(0.5);
    }
}
