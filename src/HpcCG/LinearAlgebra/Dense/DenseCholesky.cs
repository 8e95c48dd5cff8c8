using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>The Cholesky factor of a dense matrix.</summary>
internal sealed unsafe class DenseCholesky : MatrixSolver
{
    private readonly DenseMatrix matrix;
    private readonly FactorStructure structure;
    private readonly SupernodalFactor factor;
    private readonly PinnedBuffer diagonalBuffer;
    private double assemblyCost;
    private byte* held;
    private int size;

    public DenseCholesky(MatrixResources resources)
    {
        matrix = new DenseMatrix(resources);
        structure = new FactorStructure(resources);
        factor = new SupernodalFactor(resources, structure);
        diagonalBuffer = resources.NewBuffer();
    }

    public override string Description => "a dense Cholesky factor";

    public override double SetUpCost =>
        assemblyCost + (size * (double)size * ((size * Costs.DenseMultiplyAdd / 6) + 1));

    public override double SolveCost => 2 * Costs.Element * size * size;

    public override bool IsDense => true;

    public DenseMatrix Matrix => matrix;

    public double Bytes => sizeof(double) * (double)size * size;

    public void Plan(int length, double cost)
    {
        size = length;
        assemblyCost = cost;
    }

    public override void Clear(byte* held)
    {
        this.held = held;
        matrix.Clear(size);
    }

    public override void Add(ReadOnlySpan<Entry> entries) => matrix.Add(entries);

    public override void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight) =>
        matrix.AddOuterProduct(row, weight);

    public override bool TryPrepare(double shift, double* extra = null)
    {
        matrix.Complete();
        double* diagonal = diagonalBuffer.Reserve(size);
        for (int i = 0; i < size; i++)
        {
            if (held is not null && held[i] != 0)
            {
                matrix.Lower.Isolate(i);
            }

            diagonal[i] = matrix[i, i] = Shifts.Apply(matrix[i, i] + (extra is null ? 0 : extra[i]), shift);
        }

        if (structure.Size != size)
        {
            structure.MakeDense(size);
        }

        return factor.TryFactor(matrix.Lower.Column(0), diagonal);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Solve(double* right, double* result)
    {
        new Span<double>(right, size).CopyTo(new Span<double>(result, size));
        factor.Solve(result);
    }
}

internal static class Shifts
{
    /// <summary>A shift in proportion to each diagonal element does not depend on the units of the variables.</summary>
    public static double Apply(double diagonal, double shift) =>
        shift == 0 ? diagonal : Math.Abs(diagonal) * (1 + shift);
}
