namespace HpcCG.LinearAlgebra;

/// <summary>A value to add at (i, j) and at (j, i), so twice where those are one.</summary>
/// <remarks>It has fields, since a long kernel can leave the JIT no budget to inline a constructor.</remarks>
internal struct Entry(int i, int j, double value)
{
    public int I = i;
    public int J = j;
    public double Value = value;

    [MethodImpl(AggressiveInlining)]
    public readonly void Deconstruct(out int i, out int j, out double value) => (i, j, value) = (I, J, Value);
}

/// <summary>An element of a sparse row. An index may repeat.</summary>
internal readonly record struct RowElement(int Index, double Value);

/// <summary>Receives a symmetric matrix as a sum of entries and outer products, always in the same order.</summary>
internal abstract class MatrixBuilder
{
    private const int BatchLength = 128;

    /// <summary>Whether it stores every element, so that the order may differ and zeros may be left out.</summary>
    public virtual bool IsDense => false;

    public abstract void Add(ReadOnlySpan<Entry> entries);

    [MethodImpl(AggressiveOptimization)]
    public virtual void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight)
    {
        Span<Entry> batch = stackalloc Entry[BatchLength];
        int count = 0;
        for (int a = 0; a < row.Length; a++)
        {
            double scaled = weight * row[a].Value;
            for (int b = 0; b <= a; b++)
            {
                batch[count++] = new Entry(row[a].Index, row[b].Index, (a == b ? 0.5 : 1) * scaled * row[b].Value);
                if (count == BatchLength)
                {
                    Add(batch);
                    count = 0;
                }
            }
        }

        Add(batch[..count]);
    }
}

/// <summary>A matrix that is assembled, prepared, and then solved with, exactly or nearly.</summary>
internal abstract unsafe class MatrixSolver : MatrixBuilder
{
    public abstract string Description { get; }

    /// <summary>The counted cost of taking the entries and preparing, in the units of <see cref="Costs"/>.</summary>
    public abstract double SetUpCost { get; }

    public abstract double SolveCost { get; }

    /// <summary>The iterations that a solve usually takes with it.</summary>
    public virtual int UsualIterations => 12;

    /// <summary>Empties the matrix.</summary>
    /// <param name="held">Nonzero for each variable that is to be cut off from the rest, or null.</param>
    public abstract void Clear(byte* held);

    /// <summary>Prepares to solve. False if the matrix is indefinite, or the deadline has passed.</summary>
    /// <param name="shift">The fraction by which to enlarge the diagonal.</param>
    /// <param name="extra">What to add to the diagonal first, or null.</param>
    public abstract bool TryPrepare(double shift, double* extra = null);

    public abstract void Solve(double* right, double* result);
}
