using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// The outer products of a few long rows, which would fill a sparse factor. With those rows as the columns of U, the
/// inverse of A + U U' follows from that of A, by the formula of Sherman, Morrison and Woodbury.
/// </summary>
internal sealed unsafe class LowRankTerm(MatrixResources resources)
{
    /// <summary>Each costs two vectors, and a solve with every factor.</summary>
    private const int MostRows = 32;

    /// <summary>A row up to this long makes no more than one supernode.</summary>
    private const int LongestShortRow = FactorStructure.MostColumns;

    /// <summary>A longer row is set aside when it would add this many pairs for each variable of the matrix.</summary>
    private const int PairsForEachVariable = 8;

    private readonly DenseCholesky capacitance = new(resources);
    private readonly PinnedBuffer buffer = resources.NewBuffer();
    private double* vectors;
    private int size;
    private int capacity;

    public int Count { get; private set; }

    /// <summary>Whether a row belongs here, after so many others have.</summary>
    public static bool Takes(int length, int size, int taken) =>
        length > LongestShortRow && length * (double)length > 2.0 * PairsForEachVariable * size && taken < MostRows;

    public void Clear(int length, int rows)
    {
        (size, capacity, Count) = (length, rows, 0);
        vectors = buffer.Cleared<double>(2L * rows * length);
    }

    /// <summary>A negative weight counts as none, which keeps the matrix positive.</summary>
    public void Add(ReadOnlySpan<RowElement> row, double weight, int* columnOf, byte* held)
    {
        if (Count == capacity)
        {
            return;
        }

        double* u = Row(Count++);
        double root = Math.Sqrt(Math.Max(weight, 0));
        foreach ((int index, double value) in row)
        {
            u[columnOf[index]] += held is null || held[index] == 0 ? root * value : 0;
        }
    }

    /// <summary>What it adds to the diagonal.</summary>
    public double DiagonalAt(int column)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            sum += Row(k)[column] * Row(k)[column];
        }

        return sum;
    }

    public bool TryPrepare(SupernodalFactor factor)
    {
        capacitance.Plan(Count, cost: 0);
        capacitance.Clear(held: null);
        for (int k = 0; k < Count && !resources.Deadline.HasPassed; k++)
        {
            new Span<double>(Row(k), size).CopyTo(new Span<double>(Solved(k), size));
            factor.Solve(Solved(k));
            for (int j = 0; j <= k; j++)
            {
                capacitance.Matrix[j, k] = (j == k ? 1 : 0) + Hardware.Sum(new Dot(Row(j), Solved(k)), size);
            }
        }

        return capacitance.TryPrepare(shift: 0);
    }

    /// <summary>Turns a solution with A into one with the whole matrix.</summary>
    public void Correct(double* solution)
    {
        double* weights = stackalloc double[MostRows];
        for (int k = 0; k < Count; k++)
        {
            weights[k] = Hardware.Sum(new Dot(Row(k), solution), size);
        }

        capacitance.Solve(weights, weights);
        for (int k = 0; k < Count; k++)
        {
            Hardware.Run(new AddScaled(solution, solution, -weights[k], Solved(k)), size);
        }
    }

    private double* Row(int k) => vectors + (2L * k * size);

    private double* Solved(int k) => Row(k) + size;
}
