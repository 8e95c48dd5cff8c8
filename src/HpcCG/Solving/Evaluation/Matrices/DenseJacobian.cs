using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HpcCG.Evaluation;

/// <summary>The whole Jacobian of a fit's residuals at the pass's point. A <em>block</em> is a column for each lane, and a sweep of the program takes one or two.</summary>
internal sealed unsafe class DenseJacobian(Pass pass)
{
    /// <summary>256 MB.</summary>
    private const long MostElements = 1 << 25;

    private readonly JacobianProbe probe = new(pass);
    private readonly PointStamp stamp = new(pass);
    private readonly PinnedBuffer buffer = new();

    /// <summary>Block by block, with zeros for the rows that do not count.</summary>
    private Vector<double>* slopes;
    private Jacobian.Row* rows;
    private int count;
    private bool isValid;

    /// <summary>Whether the next gradient is to come from a Jacobian, which is then kept for that point.</summary>
    public bool IsWanted { get; set; }

    /// <summary>Whether every gradient is, until one cannot.</summary>
    public bool IsAlwaysWanted { get; set; }

    /// <summary>Whether f depends on x through its squares alone, and rises with each.</summary>
    public bool IsFit { get; private set; }

    public long Bytes => buffer.Bytes + stamp.Bytes;

    private static int Lanes => Vector<double>.Count;

    private int Blocks => (pass.Length + Lanes - 1) / Lanes;

    /// <summary>False if it is too large, or the program gave up.</summary>
    public bool TryEvaluate(ObjectiveHost host)
    {
        if (!stamp.IsCurrent)
        {
            probe.Host = host;
            isValid = TryTakeBlocks();
            stamp.Renew();
        }

        return isValid;
    }

    /// <summary>Writes the gradient and returns f. Null if none is wanted, or if the gradient's own program must decide.</summary>
    public double? TakeWantedGradient(ObjectiveHost host)
    {
        bool isWritten =
            (IsWanted || IsAlwaysWanted) && TryEvaluate(host) && IsFit && !probe.HasTie && TryWriteGradient();
        (IsWanted, IsAlwaysWanted) = (false, IsAlwaysWanted && isWritten);
        pass.Work = isWritten ? pass.Work : 0;
        return isWritten ? probe.Value : null;
    }

    /// <summary>Adds the Gauss-Newton matrix: twice J'J, with each row weighted.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddTo(DenseMatrix matrix)
    {
        for (int block = 0; block < Blocks; block++)
        {
            for (int column = 0; column < Math.Min(pass.Length, (block + 1) * Lanes); column += 2)
            {
                (Vector<double> first, Vector<double> second) = Products(block, column);
                AddColumn(matrix, block, column, first);
                AddColumn(matrix, block, column + 1, second);
            }
        }
    }

    /// <summary>For each row that counts, its share of the gradient.</summary>
    public double[][] Scores()
    {
        double Share(int row, int i) =>
            2 * rows[row].Weight * rows[row].Value * slopes[((long)(i / Lanes) * count) + row][i % Lanes];
        return
        [
            .. Enumerable
                .Range(0, count)
                .Where(row => rows[row].Weight != 0)
                .Select(row => Enumerable.Range(0, pass.Length).Select(i => Share(row, i)).ToArray()),
        ];
    }

    private bool TryTakeBlocks()
    {
        for (int block = 0; block < Blocks; block += pass.Jacobian.HasMoreSlopes ? 2 : 1)
        {
            if (!TrySweep(block) || !(block == 0 ? TryTakeRows() : probe.Products.Length == count))
            {
                return false;
            }

            Keep(block, probe.Products);
            Keep(block + 1, block + 1 < Blocks ? pass.Jacobian.MoreSlopes : []);
        }

        return true;
    }

    private bool TrySweep(int block)
    {
        Span<Vector<double>> seeds = probe.BothSeeds;
        for (int i = 0; i < pass.Length; i++)
        {
            seeds[i] = ProbedMatrix.Unit(i - (block * Lanes));
            seeds[pass.Length + i] = ProbedMatrix.Unit(i - ((block + 1) * Lanes));
        }

        return probe.TryMultiply();
    }

    private bool TryTakeRows()
    {
        Span<Jacobian.Row> all = pass.Jacobian.Rows;
        long elements = (long)all.Length * Lanes * Blocks;
        if (elements > MostElements)
        {
            return false;
        }

        pass.Jacobian.FindWeights();
        IsFit = pass.Jacobian.Others == 0;
        slopes = (Vector<double>*)buffer.Reserve(elements + (2L * all.Length) + 1);
        rows = (Jacobian.Row*)((double*)slopes + elements);
        all.CopyTo(new Span<Jacobian.Row>(rows, count = all.Length));
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Keep(int block, ReadOnlySpan<Vector<double>> products)
    {
        Vector<double>* kept = slopes + ((long)block * count);
        for (int row = 0; row < products.Length; row++)
        {
            kept[row] = rows[row].Weight == 0 ? Vector<double>.Zero : products[row];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TryWriteGradient()
    {
        for (int block = 0; block < Blocks; block++)
        {
            Vector<double>* own = slopes + ((long)block * count);
            Vector<double> sum = Vector<double>.Zero;
            for (int row = 0; row < count; row++)
            {
                sum += own[row] * ScalarMath.Chain(rows[row].Weight, rows[row].Value);
            }

            for (int i = block * Lanes; i < Math.Min(pass.Length, (block + 1) * Lanes); i++)
            {
                pass.Target[i] = 2 * sum[i % Lanes];
            }
        }

        return Hardware.MagnitudeOf(pass.Target, pass.Length).IsFinite;
    }

    /// <summary>The weighted products of a block's columns with one column, and with the next.</summary>
    [MethodImpl(AggressiveInlining)]
    private (Vector<double>, Vector<double>) Products(int block, int column)
    {
        Vector<double>* own = slopes + ((long)block * count);
        double* other = (double*)(slopes + ((long)(column / Lanes) * count)) + (column % Lanes);
        (Vector<double> first, Vector<double> second) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int row = 0; row < count; row++, other += Lanes)
        {
            Vector<double> weighted = own[row] * rows[row].Weight;
            first = Vector.MultiplyAddEstimate(weighted, Vector.Create(other[0]), first);
            second = Vector.MultiplyAddEstimate(weighted, Vector.Create(other[1]), second);
        }

        return (first, second);
    }

    private void AddColumn(DenseMatrix matrix, int block, int column, Vector<double> products)
    {
        for (int i = Math.Max(column, block * Lanes); i < Math.Min(pass.Length, (block + 1) * Lanes); i++)
        {
            matrix[i, column] += 2 * products[i % Lanes];
        }
    }
}
